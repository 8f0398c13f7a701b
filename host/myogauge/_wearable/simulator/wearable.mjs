// The simulated board's surroundings: loopback ports for its cable and radio, and samples for its ADC.
//
// Standard input carries a line of JSON, then samples. Standard output carries the ports' numbers,
// then an empty line for each chunk of samples wanted. Input is never paused, so its end is seen
// at once: the host is gone, and this process follows.
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import { addDevice, boot, exitOnError } from "./interpreter.mjs";

const LINK_BUFFER_BYTES = 1 << 16;
const SLICE_MS = 5; // Between slices node serves the socket and the pipe.
const IDLE_MS = 8;

class ByteQueue {
  bytes = Buffer.alloc(0);

  add(chunk) {
    this.bytes = Buffer.concat([this.bytes, chunk]);
  }

  take(count) {
    const taken = this.bytes.subarray(0, count);
    this.bytes = this.bytes.subarray(taken.length);
    return taken;
  }

  /** Moves whole units into MicroPython's memory, and returns the number of bytes. */
  moveTo(heap, offset, limit, unit = 1) {
    const available = Math.min(limit, this.bytes.length);
    const taken = this.take(available - (available % unit));
    heap.set(taken, offset);
    return taken.length;
  }
}

const input = new ByteQueue();
let wake = () => {};

const nextEvent = (timeoutMs) =>
  new Promise((resolve) => {
    const timer = setTimeout(resolve, timeoutMs);
    wake = () => {
      clearTimeout(timer);
      resolve();
    };
  });

const receiveInto = (queue) => (chunk) => {
  queue.add(chunk);
  wake();
};

async function readJob() {
  while (!input.bytes.includes("\n")) await nextEvent(IDLE_MS);
  return JSON.parse(input.take(input.bytes.indexOf("\n") + 1));
}

/** A device file that is a TCP port. Like a serial port, it serves one host at a time. */
function port() {
  const received = new ByteQueue();
  let host = null;
  const server = net.createServer({ noDelay: true }, (socket) => {
    socket.on("error", () => socket.destroy());
    if (host?.writable) return socket.destroy();
    host = socket;
    socket.on("data", receiveInto(received));
    socket.on("drain", () => wake());
  });
  return {
    async listen() {
      await once(server.listen(0, "127.0.0.1"), "listening");
      return server.address().port;
    },
    read: (_stream, heap, offset, length) => received.moveTo(heap, offset, length),
    write(_stream, heap, offset, length) {
      if (!host?.writable || host.writableLength > LINK_BUFFER_BYTES) return 0;
      host.write(Buffer.copyBytesFrom(heap, offset, length));
      return length;
    },
  };
}

function adc({ sampleBytes, chunkSamples }) {
  const chunkBytes = sampleBytes * chunkSamples;
  let orderedBytes = 0; // Asked for and not yet read.
  return {
    read(_stream, heap, offset, length) {
      for (; orderedBytes < 2 * chunkBytes; orderedBytes += chunkBytes) process.stdout.write("\n");
      const count = input.moveTo(heap, offset, length, sampleBytes);
      orderedBytes -= count;
      return count;
    },
  };
}

exitOnError();
process.stdin.on("data", receiveInto(input));
process.stdin.on("close", () => process.exit(0));
const job = await readJob();
const python = await boot(job, (line) => fs.writeSync(2, `${line}\n`));

const [link, radio] = [port(), port()];
for (const [name, device] of Object.entries({ link, radio, adc: adc(job) })) addDevice(python, name, device);
python.runPython("from myogauge_boards.simulated import power_on; step = power_on().step");
const step = python.globals.get("step");

process.stdout.write(`${await link.listen()} ${await radio.listen()}\n`);

// Each return from step() lets MicroPython collect its garbage.
for (;;) {
  const sliceEnd = performance.now() + SLICE_MS;
  let busy;
  do busy = step(performance.now() / 1000);
  while (busy && performance.now() < sliceEnd);
  await (busy ? new Promise(setImmediate) : nextEvent(IDLE_MS));
}
