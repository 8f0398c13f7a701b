// Runs the job's script.py, then its step() if it has one, until that returns False.
import { json } from "node:stream/consumers";
import { boot, exitOnError } from "./interpreter.mjs";

exitOnError();
const python = await boot(await json(process.stdin), (line) => process.stdout.write(`${line}\n`));
python.runPython("import script; step = getattr(script, 'step', lambda: False)");
const step = python.globals.get("step");
while (step() !== false);
