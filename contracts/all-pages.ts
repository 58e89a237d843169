import type { Page } from "./paging.ts";

// Apart from paging.ts, whose schemas would bring zod into the web app's first load.

/** The query of one page of a list. */
export interface PageRequest {
  page_size: number;
  page_token?: string;
}

/** Every item of a list that is short by its nature, such as a roster. */
export async function allPages<Item>(list: (query: PageRequest) => Promise<Page<Item>>): Promise<Item[]> {
  const items: Item[] = [];
  let page_token: string | undefined;
  do {
    const page = await list({ page_size: 200, page_token });
    items.push(...page.items);
    page_token = page.next_page_token;
  } while (page_token);
  return items;
}
