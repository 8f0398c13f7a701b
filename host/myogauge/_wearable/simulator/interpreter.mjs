// MicroPython with ulab, and the device's packages in its in-memory file system.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { aes } from "./aes.mjs";
import { loadMicroPython } from "./runtime/micropython.mjs";

const HOME = "/flash";
const HEAP_BYTES = 2 << 20; // It grows on demand, and a small one is quicker to sweep.

let deviceCount = 0;

export async function boot({ packages, files }, print) {
  const python = await loadMicroPython({
    url: fileURLToPath(new URL("runtime/micropython-ulab.wasm", import.meta.url)),
    heapsize: HEAP_BYTES,
    stdout: print,
    stderr: print,
  });
  const install = (name, content) => {
    const target = path.posix.join(HOME, name.replaceAll(path.sep, "/"));
    python.FS.mkdirTree(path.posix.dirname(target));
    python.FS.writeFile(target, content);
  };
  for (const [name, folder] of Object.entries(packages)) {
    for (const file of fs.readdirSync(folder, { recursive: true })) {
      if (file.endsWith(".py")) install(path.join(name, file), fs.readFileSync(path.join(folder, file)));
    }
  }
  for (const [name, base64] of Object.entries(files)) install(name, Buffer.from(base64, "base64"));
  addDevice(python, "aes", aes());
  python.FS.chdir(HOME);
  python.runPython(`import sys; sys.path.insert(0, "${HOME}")`);
  return python;
}

/** MicroPython's standard streams are text, so binary data goes through device files. */
export function addDevice(python, name, operations) {
  const device = python.FS.makedev(80, deviceCount++);
  python.FS.registerDevice(device, operations);
  python.FS.mkdev(`/dev/${name}`, device);
}

export function exitOnError() {
  process.on("uncaughtException", (error) => {
    fs.writeSync(2, `${error.message}\n`);
    process.exit(1);
  });
}
