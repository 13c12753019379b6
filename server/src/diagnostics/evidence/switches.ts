/** The arguments of configure, CMake and Meson that turn something on or off. */

export interface Switch {
  word: string;
  subject: string;
  on: boolean;
}

/** None, or one. */
export function switchOf(word: string): Switch[] {
  const [, verb, name = "", given] = /^--(enable|disable|with|without)-([\w.+-]+)(?:=(.*))?$/.exec(word) ?? [];
  if (verb !== undefined) {
    const on = (verb === "enable" || verb === "with") && !/^["']?(?:no|none|off)["']?$/.test(given ?? "");
    return [{ word, subject: plain(name), on }];
  }
  const [, subject, yes] =
    /^-D([\w-]+)(?::\w+)?=(?:(on|true|yes|enabled|1)|off|false|no|disabled|0)$/i.exec(word) ?? [];
  return subject === undefined ? [] : [{ word, subject, on: yes !== undefined }];
}

export function plain(name: string): string {
  return name.toLowerCase().replace(/[_.+]/g, "-");
}
