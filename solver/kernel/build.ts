// Compiles AssemblyScript. Run as a program, it rebuilds kernel.wasm, which is committed so that users need no compiler.
import asc from "assemblyscript/asc";

export async function compile(source: string): Promise<Uint8Array<ArrayBuffer>> {
  let binary: Uint8Array<ArrayBuffer> | undefined;
  const flags = "-O3 --noAssert --runtime stub --importMemory --enable simd,relaxed-simd --use abort=";
  const { error, stderr } = await asc.main(["source.ts", "--outFile", "out.wasm", ...flags.split(" ")], {
    readFile: (name: string) => (name === "source.ts" ? source : null),
    writeFile: (_name: string, contents: Uint8Array | string) =>
      void (binary = Uint8Array.from(contents as Uint8Array)),
    listFiles: () => [],
  });
  if (error || !binary) throw new Error(`Cannot compile the kernel: ${stderr.toString()}`);
  return binary;
}

export async function compileKernel(): Promise<Uint8Array<ArrayBuffer>> {
  return await compile(await Deno.readTextFile(new URL("./kernel.as", import.meta.url)));
}

if (import.meta.main) await Deno.writeFile(new URL("./kernel.wasm", import.meta.url), await compileKernel());
