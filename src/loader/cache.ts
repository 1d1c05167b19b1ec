/** Characters of source, past which the cache starts afresh. */
const CAPACITY = 20_000_000;

const remembered = new Map<string, { text: string; result: unknown }>();
let characters = 0;

/** The result of `work` on a file's text, kept for this thread's later runs. `key` names the file and the work. */
export function remember<Result>(key: string, text: string, work: () => Result): Result {
  const known = remembered.get(key);
  if (known?.text === text) return known.result as Result;
  if (characters > CAPACITY) {
    remembered.clear();
    characters = 0;
  }
  const result = work();
  remembered.set(key, { text, result });
  characters += text.length;
  return result;
}
