// The exports of masked code, as far as patterns can tell.

/** Each listed export costs a search of the file, and a module with more is a library. */
const EXPORT_LIMIT = 30;
/** From a name's declaration to its first parameter, where it declares a function. */
const TO_PARAMETER = String.raw`\s*(?::[^=\n]{1,80})?(?:[=:]\s*(?:async\s+)?(?:function[\s*]*[\w$]*\s*)?)?`;
const FUNCTION = new RegExp(String.raw`^${TO_PARAMETER}(?:\(|[\w$]+\s*=>)`);

export function exportsAnything(code: string): boolean {
  return /\bexport\b|\bexports\s*[.=[]/.test(code);
}

/** Each exported name, with the offset just after the name that declares it. */
export function exportsOf(code: string): Map<string, number> {
  const found = new Map<string, number>();
  const direct =
    /\bexport\s+(?:(?:async\s+)?function\b\s*\*?\s*|(?:const|let|var)\s+|(?=default\b))([\w$]+)|\bexports\.([\w$]+)(?=\s*=[^=])/g;
  for (const match of code.matchAll(direct)) found.set(match[1] ?? match[2], match.index + match[0].length);

  for (const list of code.matchAll(/\b(export\s*|export\s+default\s*|module\.exports\s*=\s*)\{/g)) {
    const from = list.index + list[0].length;
    const body = code.slice(from, list[1].trim() === 'export' ? code.indexOf('}', from) + 1 : from + 5000);
    for (const item of body.matchAll(/(?<=(?:^|,)[\s*]*)([\w$]+)(?:\s+as\s+([\w$]+))?(?=\s*[,}:(])/g)) {
      const name = item[2] ?? item[1];
      if (found.has(name)) continue;
      if (found.size > EXPORT_LIMIT) return found;
      const declaration = new RegExp(
        `\\b(?:function|const|let|var)[\\s*]+${item[1].replaceAll('$', '\\$')}\\b`,
      ).exec(code);
      found.set(
        name,
        declaration ? declaration.index + declaration[0].length : from + item.index + item[0].length,
      );
    }
  }
  return found;
}

/** From just after a name that declares a function, the text from its first parameter on. */
export function firstParameter(declaration: string): string | undefined {
  const head = FUNCTION.exec(declaration)?.[0];
  return (
    head && declaration.slice(head.endsWith('(') ? head.length : head.search(/[\w$]+\s*=>$/)).trimStart()
  );
}
