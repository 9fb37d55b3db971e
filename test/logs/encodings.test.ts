import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readAllText } from "../../logs/input/decode.ts";
import { encodingNamed } from "../../logs/input/encodings.ts";
import { createReport, parseLog, readCatalog } from "../../workload/index.ts";
import { cli, inChunks, PRICE_1251, run, scratch } from "../helpers.ts";

const around = (before, hex, after = "") =>
  Buffer.concat([Buffer.from(before), Buffer.from(hex, "hex"), Buffer.from(after)]);
// Longer than the head that is read in one piece, so that chunks cut characters.
const PADDING = "select 1\n".repeat(70);

async function decode(content, encoding = undefined) {
  const warnings = [];
  return { text: await readAllText(content, { encoding, warn: (warning) => warnings.push(warning) }), warnings };
}

const WORDS = [
  ["1251", "Цена", "d6e5ede0"],
  ["866", "Цена", "96a5ada0"],
  ["932", "価格表", "89bf8a69955c"],
  ["932", "ソート", "835c815b8367"],
  ["936", "价格", "bcdbb8f1"],
  ["949", "가격", "b0a1b0dd"],
  ["949", "똠방각하", "8c63b9e6b0a2c7cf"],
  ["950", "價格", "bbf9aee6"],
];

describe("a named encoding", () => {
  test.each([
    ...WORDS,
    ["866", "тип", "e2a8af"],
    ["936", "状态", "d7b4ccac"],
    ["850", "Größe", "477294e165"],
    ["latin1", "“é€”", "93e98094"],
  ])("%s reads %s, however the chunks fall", async (encoding, word, hex) => {
    const bytes = around(`${PADDING}select [`, hex, "]\n\x1a");
    for (const content of [bytes, inChunks(bytes, 1), gzipSync(bytes)])
      expect(await decode(content, encoding)).toEqual({ text: `${PADDING}select [${word}]\n\x1a`, warnings: [] });
  });

  test.each(WORDS)("%s reads %s past the sample", async (encoding, word, hex) => {
    expect((await decode(inChunks(around("", `${hex}0a`.repeat(6000)), 1001), encoding)).text).toBe(
      `${word}\n`.repeat(6000),
    );
  });

  test.each(
    Object.entries({
      "windows-1251": ["1251", "CP1251", "Windows-1251", "win1251", " cp-1251 "],
      "windows-1252": ["1252", "latin1", "Latin-1", "ISO-8859-1", "28591", "ascii"],
      shift_jis: ["932", "cp932", "Shift-JIS", "sjis", "ms932", "windows-31j"],
      gbk: ["936", "GB2312", "cp936"],
      "euc-kr": ["949", "cp949", "uhc", "ks_c_5601-1987", "euc_kr"],
      big5: ["950", "Big5"],
      ibm866: ["866", "cp866"],
      ibm850: ["850", "cp850"],
      "iso-8859-2": ["latin2", "iso8859_2"],
      "utf-8": ["UTF8", "utf_8", "65001", "utf-8-sig"],
      "utf-16le": ["utf16", "UTF-16", "unicode", "1200"],
    }),
  )("%s has many spellings", (name, spellings) => {
    for (const spelling of [name, ...spellings]) expect(encodingNamed(spelling)).toBe(name);
  });

  test.each(["klingon", "", "1259", "utf-32", "iso-2022-jp", "replacement", "constructor"])("%j is refused", (name) =>
    expect(decode("select 1", name)).rejects.toThrow(/is unknown, or cannot be decoded/),
  );

  test.each(["1251", "866", "932", "936", "949", "1252", "utf-16le"])(
    "%s yields to a file that shows its own",
    async (encoding) => {
      for (const text of ["select 1", "select Цена", "select 価格", "select größe", "select 가격"]) {
        const utf16 = Buffer.from(text, "utf16le");
        for (const bytes of [Buffer.from(text), Buffer.from(`\ufeff${text}`), utf16, Buffer.from(utf16).swap16()])
          expect(await decode(bytes, encoding)).toEqual({ text, warnings: [] });
      }
    },
  );

  test("utf-16le reads a file with too little ASCII to tell by", async () => {
    const text = `--${"価格".repeat(200)}`;
    expect((await decode(Buffer.from(text, "utf16le"), "utf-16le")).text).toBe(text);
  });

  test("a string is never decoded again", async () => {
    const pieces = async function* () {
      yield "select ѧ";
    };
    for (const content of ["select ѧ", pieces()]) expect((await decode(content, "936")).text).toBe("select ѧ");
  });

  test.each([
    ["932", around("select ", "89bf8a", " ")],
    ["949", around("select ", "b0a1b0")],
    ["utf-8", around("select ", "e9")],
    ["1251", around(`select Цена\n${PADDING.repeat(40)}`, "d6e5ede0")],
  ])("bytes that do not fit %s get a warning", async (encoding, bytes) => {
    expect((await decode(bytes, encoding)).warnings).toEqual([expect.stringContaining("--encoding")]);
  });
});

describe("without one", () => {
  test.each([...WORDS, ["1251", "Код", "caeee4"], ["1251", "ИД", "c8c4"]])(
    "%s %s gets one warning",
    async (_, __, hex) => {
      for (const count of [1, 50]) {
        const bytes = around(`${PADDING}select `, `${hex}20`.repeat(count));
        for (const content of [bytes, inChunks(bytes, 1)])
          expect((await decode(content)).warnings).toEqual([expect.stringContaining("--encoding")]);
      }
    },
  );

  test.each([
    ["932 名", "96bc"],
    ["932 年", "944e"],
    ["932 日", "93fa"],
    ["932 円", "897e"],
    ["932 額", "8a7a"],
    ["932 担当", "92539396"],
    ["932 ID年", "4944944e"],
    ["932 日 and 年", "93fa5d2c5b944e"],
    ["932 ｱｲ", "b1b2"],
    ["936 大", "b4f3"],
    ["950 名", "a657"],
    ["950 姓名", "a96da657"],
    ["949 월", "bff9"],
  ])("the short name %s gets one warning, however late", async (_, hex) => {
    const bytes = around(`${PADDING}create table T ([`, hex, "] int)");
    for (const content of [bytes, inChunks(bytes, 1), Buffer.concat([Buffer.from(PADDING.repeat(200)), bytes])])
      expect((await decode(content)).warnings).toEqual([expect.stringContaining("--encoding")]);
  });

  test.each([
    "\x93I think so\x94",
    "\x91A\x92 or \x91B\x92",
    "»Maß«",
    "\x97Sí",
    "¿Y tú?",
    "\x92s avonds",
    "\x8aa\x9ea",
    "[°C]",
    "[\x80]",
    "©ACME",
    "it\x92s a\x96z",
  ])("the Western typography %j gets none", async (text) => {
    const bytes = Buffer.from(`${PADDING}-- ${text}\n`, "latin1");
    for (const content of [bytes, inChunks(bytes, 1)]) expect((await decode(content)).warnings).toEqual([]);
  });

  const WESTERN =
    "Größe Maßstäbe créée «\xa0Été\xa0» çà à ações ¿Él? ¡Ñandú! 1º þýðing þú hääyö Ærø \x93é\x94 l\x92été \x84Öl\x93 \x9cuvre \x805 ±½ 20°C m² µg Nestlé® col·lecció \x97\x97\x97\x97 é\x85» áéíóú ÄäÖöÜüß";
  test.each(WESTERN.split(" "))("Western %s gets none", async (word) => {
    const bytes = Buffer.from(`${PADDING}select 'é', '${word}'`, "latin1");
    for (const content of [bytes, inChunks(bytes, 1)]) expect((await decode(content)).warnings).toEqual([]);
  });

  test("Russian times are refused with the flag's name, and read with it", async () => {
    const log = around(
      "",
      "c2f0e5ecff20f0e0e1eef2fb2053514c205365727665723a0a20c2f0e5ecff20d6cf203d203320ecf12c20e7e0f2f0e0f7e5ededeee520e2f0e5ecff203d203420ecf12e",
    );
    await expect(run("elaptim", log)).rejects.toThrow(/--encoding/);
    expect((await run("elaptim", log, { encoding: "1251", skip: 0 })).result).toBe("3,4\n");
  });
});

describe("the option reaches", () => {
  const { schema, log, line } = PRICE_1251;

  test("the library", async () => {
    expect((await readCatalog([{ name: "db.sql", content: schema }])).warnings[0]).toMatch(/^db.sql: .*--encoding/);
    const catalog = await readCatalog([{ name: "db.sql", content: schema, encoding: "1251" }]);
    expect((await parseLog(log, { catalog, encoding: "cp1251" }).next()).value.bypass).toBe(line);
    expect((await createReport(log, { catalog, encoding: "cp1251" })).skipped).toBe(0);
  });

  test("the command's logs, side files and schemas", () => {
    const old = around("1,0,SKLAD:", "d6c5cdc0", "(S),$$");
    const cwd = scratch({ "db.sql": schema, "utf8.sql": "create table Sklad (Цена money)", log, old, new: line });
    const call = (command) => cli(command.split(" "), "", { cwd });
    for (const catalog of ["db.sql", "utf8.sql"])
      expect(call(`bypass --catalog ${catalog} -encoding 1251 log`).stdout).toBe(`${line}\n`);
    expect(call("diffbypass --catalog db.sql --if1 old --if2 new --encoding 1251 log").stdout).toContain(
      "number mismatch: 0",
    );
    expect(call("catalog compile db.sql --encoding 1251").stdout).toContain("Цена");
    expect(call("catalog show db.sql Sklad --encoding 1251").stdout).toContain("Цена");
    expect(call("bypass --catalog db.sql log log").stderr.match(/^warning: [^:]+(?=.*--encoding)/gm)).toEqual([
      "warning: db.sql",
      "warning: File 1",
      "warning: File 2",
    ]);
    for (const command of ["optio", "funcmeta", "catalog show bestdr1"])
      expect(call(`${command} --encoding klingon`)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('"klingon" is unknown'),
      });
  });
});
