import { Snapshot } from "../../../contracts/matches.ts";
import { parseList } from "../../../plugins/kit/settings.ts";
import { readJsonFile } from "../../../plugins/kit/text-file.ts";
import { describeIssue } from "../../../plugins/kit/validation.ts";
import { replaySnapshot } from "../../../plugins/matches/kit/mod.ts";
import { readEnvironment } from "../../host/environment.ts";
import { findRouter } from "./find-router.ts";

/** Runs a snapshot's steps again, and fails naming the first that differs. */
export async function replay(file: string, routerFile?: string): Promise<void> {
  const { data: snapshot, error } = Snapshot.safeParse(await readJsonFile(file));
  if (error) throw new Error(`${file} is not a match's snapshot: ${describeIssue(error.issues[0], "its content")}`);
  const files = routerFile
    ? [routerFile]
    : parseList((await readEnvironment()).ORRERY_ROUTERS ?? "", (item) => item) ?? [];
  const named = (await Promise.all(files.map(findRouter))).filter(({ name }) => routerFile || name === snapshot.router);
  const router = named.find(({ version }) => parseInt(version) === parseInt(snapshot.version)) ?? named[0] ??
    await findRouter(snapshot.router).catch((cause) => {
      throw new Error(`the snapshot is of ${snapshot.router}: name its file with --router`, { cause });
    });

  const { replayed, difference } = await replaySnapshot(router, snapshot);
  if (difference) {
    const { index, step, message } = difference;
    const by = "player" in step ? ` by ${step.player}` : "";
    throw new Error(`step ${index} differs (${step.kind}${by}, turn ${step.turn}): ${message}`);
  }
  console.log(`All ${replayed} steps come out the same on ${router.name} ${router.version}`);
}
