// What the generator cannot learn from CPython. Encodings go by Python's canonical names.

export const UNICODE = "utf-8 utf-8-sig utf-16 utf-16-le utf-16-be utf-32 utf-32-le utf-32-be utf-7".split(" ");

export const LEFT_OUT = [
  ...["idna", "punycode", "unicode-escape", "raw-unicode-escape", "mbcs", "oem", "undefined"],
  ...["base64", "bz2", "hex", "quopri", "rot-13", "uu", "zlib"],
];

/**
 * The Chinese, Japanese and Korean tables. `bases` are earlier tables to copy from. The `charsets` of an ISO-2022
 * variant are in the order that its encoder prefers.
 */
export const CJK_TABLES = {
  big5: {},
  big5hkscs: { bases: ["big5"] },
  cp950: { bases: ["big5"] },
  gb2312: {},
  gbk: { bases: ["gb2312"] },
  gb18030: { bases: ["gbk"] },
  euc_kr: {},
  cp949: { bases: ["euc_kr"] },
  johab: { bases: ["euc_kr"] },
  shift_jis: {},
  cp932: { bases: ["shift_jis"] },
  euc_jp: { bases: ["shift_jis"] },
  euc_jis_2004: { bases: ["euc_jp"] },
  euc_jisx0213: { bases: ["euc_jis_2004"] },
  shift_jis_2004: { bases: ["euc_jis_2004"] },
  shift_jisx0213: { bases: ["shift_jis_2004"] },
  iso2022_kr: { bases: ["euc_kr"], charsets: ["$C"] },
  iso2022_jp: { bases: ["shift_jis"], charsets: ["$B", "(J", "$@"] },
  iso2022_jp_1: { bases: ["euc_jp"], charsets: ["$B", "$D", "(J", "$@"] },
  iso2022_jp_2: {
    bases: ["euc_jp", "euc_kr", "gb2312"],
    charsets: ["$B", "$D", "$C", "$A", "(J", "$@", ".B", ".A", ".F"],
  },
  iso2022_jp_2004: { bases: ["euc_jis_2004"], charsets: ["$B", "$Q", "$P"] },
  iso2022_jp_3: { bases: ["euc_jis_2004"], charsets: ["$B", "$O", "$P"] },
  iso2022_jp_ext: { bases: ["euc_jp"], charsets: ["$B", "$D", "(J", "(I", "$@"] },
};

/** The same for the encodings of the WHATWG Encoding Standard. */
export const WEB_CJK_TABLES = {
  "web:big5": { bases: ["big5hkscs"] },
  "web:gb18030": { bases: ["gb18030"] },
  "web:gbk": { bases: ["web:gb18030"] },
  "web:euc-kr": { bases: ["cp949"] },
  "web:shift_jis": { bases: ["cp932"] },
  "web:euc-jp": { bases: ["euc_jp", "cp932"] },
  "web:iso-2022-jp": { bases: ["cp932"], charsets: ["$B", "(J", "(I"] },
};

/** hz has no table of its own: it uses gb2312's. */
export const CJK = [...Object.keys(CJK_TABLES), "hz"];

/** Labels of Node and of the WHATWG Encoding Standard. One that Python knows too keeps Python's meaning. */
export const FOREIGN_LABELS = {
  "utf-8": "unicode-1-1-utf-8 unicode20utf8 x-unicode20utf8",
  "utf-16-le": "ucs-2 csunicode iso-10646-ucs-2 unicode unicodefeff",
  "utf-16-be": "unicodefffe",
  "iso8859-1": "binary",
  "iso8859-6": "csiso88596e csiso88596i iso-8859-6-e iso-8859-6-i",
  "iso8859-7": "sun_eu_greek",
  "iso8859-8": "csiso88598e csiso88598i iso-8859-8-e iso-8859-8-i visual logical",
  "iso8859-15": "csisolatin9",
  "koi8-r": "koi koi8",
  "koi8-u": "koi8-ru",
  "mac-roman": "csmacintosh mac x-mac-roman",
  "mac-cyrillic": "x-mac-cyrillic x-mac-ukrainian",
  cp874: "dos-874 windows-874",
  ...Object.fromEntries(Array.from({ length: 9 }, (_, digit) => [`cp125${digit}`, `x-cp125${digit}`])),
  gb2312: "csgb2312 gb_2312-80",
  gbk: "x-gbk",
  big5: "cn-big5 x-x-big5",
  euc_jp: "cseucpkdfmtjapanese x-euc-jp",
  cp932: "windows-31j x-sjis",
  euc_kr: "cseuckr",
  cp949: "csksc56011987 iso-ir-149 ks_c_5601-1989 windows-949",
};
