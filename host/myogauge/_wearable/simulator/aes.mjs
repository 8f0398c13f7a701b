// The arithmetic of the simulated board's cryptolib, as a device file.
//
// Written: the mode, whether to encrypt, the key's length, the IV, the key, then whole blocks.
// Read: the next IV, then the result.
import { createCipheriv, createDecipheriv } from "node:crypto";

const CBC = 2;
const BLOCK_BYTES = 16;
const KEY_START = 3 + BLOCK_BYTES;

function answer(request) {
  const [mode, encrypts, keyBytes] = request;
  const iv = request.subarray(3, KEY_START);
  const key = request.subarray(KEY_START, KEY_START + keyBytes);
  const blocks = request.subarray(KEY_START + keyBytes);
  const name = `aes-${8 * keyBytes}-${mode === CBC ? "cbc" : "ecb"}`;
  const cipher = (encrypts ? createCipheriv : createDecipheriv)(name, key, mode === CBC ? iv : null);
  const result = cipher.setAutoPadding(false).update(blocks);
  const nextIv = blocks.length ? (encrypts ? result : blocks).subarray(-BLOCK_BYTES) : iv;
  return Buffer.concat([nextIv, result]);
}

export function aes() {
  const written = [];
  let unread = Buffer.alloc(0);
  return {
    write(_stream, heap, offset, length) {
      written.push(Buffer.copyBytesFrom(heap, offset, length));
      return length;
    },
    read(_stream, heap, offset, length) {
      if (written.length) unread = answer(Buffer.concat(written.splice(0)));
      const taken = unread.subarray(0, length);
      unread = unread.subarray(taken.length);
      heap.set(taken, offset);
      return taken.length;
    },
  };
}
