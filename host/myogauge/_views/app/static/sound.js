// The cue, the end of a rest, and the beat.

const LOW_HZ = 440, HIGH_HZ = 880, CUE_HZ = [1175, 880, 587];
const TICK_S = 0.08, NOTE_S = 0.25;
const COUNTED_S = 3;
const AHEAD_S = 0.3; // Beats are set on the sound card's clock, so late news cannot shift them.

let audio = null;
let before = {};
let beat = null;

// A browser plays nothing until its user has acted.
for (const type of ["click", "keydown"]) addEventListener(type, () => (audio ??= new AudioContext()).resume(), true);

export const isMuted = () => !audio;

export function playFor(prompt) {
  if (audio) {
    playChange(prompt, audio.currentTime);
    playBeat(prompt.beat_s, audio.currentTime);
  }
  before = prompt;
}

function playChange({ cue, phase, text, left_s }, now_s) {
  const second = Math.ceil(left_s);
  if (cue && !before.cue) CUE_HZ.forEach((pitch_hz, k) => tone(pitch_hz, now_s + k * NOTE_S, NOTE_S * (k + 1)));
  else if (phase === "recording" && text !== before.text && !cue) tone(HIGH_HZ, now_s, NOTE_S);
  else if (second > 0 && second <= COUNTED_S && second !== Math.ceil(before.left_s)) tone(LOW_HZ, now_s, TICK_S);
}

function playBeat(beat_s, now_s) {
  beat = beat_s ? beat ?? { at_s: now_s + beat_s, isHigh: true } : null;
  while (beat && beat.at_s < now_s + AHEAD_S) {
    if (beat.at_s >= now_s) tone(beat.isHigh ? HIGH_HZ : LOW_HZ, beat.at_s, TICK_S);
    beat = { at_s: beat.at_s + beat_s, isHigh: !beat.isHigh };
  }
}

function tone(frequency, at_s, length_s) {
  const oscillator = new OscillatorNode(audio, { frequency, type: "triangle" });
  const volume = new GainNode(audio, { gain: 0.5 });
  volume.gain.setTargetAtTime(0, at_s + length_s / 2, length_s / 8);
  oscillator.connect(volume).connect(audio.destination);
  oscillator.start(at_s);
  oscillator.stop(at_s + length_s);
}
