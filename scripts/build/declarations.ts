import { cp, mkdir, writeFile } from "node:fs/promises";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import manifest from "../../package.json" with { type: "json" };
import { inScratch, source } from "./bundle.ts";
import { packageFolderOf } from "./notices.ts";

/**
 * Writes the `.d.ts` files of the public API under `output`. Most types are inferred from zod schemas, which Deno's own
 * emitter cannot follow, so TypeScript runs on a copy of the source that has the package's dependencies beside it.
 */
export function emitDeclarations(output: string): Promise<void> {
  return inScratch(async (scratch) => {
    for (const path of ["mod.ts", "package.json", "contracts", "plugins"]) {
      await cp(source(path), join(scratch, path), { recursive: true });
    }
    for (const name of Object.keys(manifest.dependencies).filter((name) => !name.startsWith("@types/"))) {
      const entry = fileURLToPath(import.meta.resolve(name));
      await cp(packageFolderOf(entry) ?? dirname(entry), join(scratch, "node_modules", name), { recursive: true });
    }

    const program = ts.createProgram([join(scratch, "mod.ts")], {
      declaration: true,
      emitDeclarationOnly: true,
      allowImportingTsExtensions: true,
      noCheck: true,
      strict: true,
      target: ts.ScriptTarget.ESNext,
      module: ts.ModuleKind.Preserve,
      types: [],
    });
    const files = new Map<string, string>();
    const { diagnostics } = program.emit(undefined, (path, text) => files.set(relative(scratch, path), text));
    if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
    for (const [path, text] of files) {
      await mkdir(dirname(join(output, path)), { recursive: true });
      await writeFile(join(output, path), text.replace(/"(\.\.?\/[^"]*)\.ts"/g, '"$1.js"'));
    }
  });
}
