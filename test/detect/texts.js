/** Everyday sentences, each with the encodings that it is saved in and the name that is expected for each. */
export const TEXTS = [
  [
    "Le café était très chaud, et les élèves préféraient attendre à côté de la fenêtre. Ça coûte 3 €.\n",
    { cp1252: "cp1252" },
  ],
  ["Größere Änderungen müssen für die Übersicht früh geprüft werden, schön wäre es.\n", { latin1: "cp1252" }],
  [
    "Příliš mnoho zákazníků čeká na vyřízení své žádosti, děkujeme všem za trpělivost.\n",
    { cp1250: "cp1250", latin2: "iso8859-2" },
  ],
  [
    "Вчера вечером мы получили новый отчёт о продажах и сразу отправили его в главный офис.\n",
    { cp1251: "cp1251", "koi8-r": "koi8-r", cp866: "cp866" },
  ],
  [
    "昨日の会議では、東京の新しい事務所について話し合いました。資料は来週までに送ります。\n",
    { shift_jis: "cp932", euc_jp: "euc_jis_2004", iso2022_jp: "iso2022_jp_2" },
  ],
  ["①の書類は髙橋さんに渡してください。明日の午後に確認します。\n", { cp932: "cp932" }],
  ["我们昨天收到了新的销售报告，并且已经把它发送到北京的总公司。\n", { gb2312: "gb18030", hz: "hz" }],
  ["我們昨天收到了新的銷售報告，並且已經把它發送到台北的總公司。\n", { big5: "cp950" }],
  ["어제 회의에서 서울의 새 사무실에 대해 이야기했습니다. 자료는 다음 주에 보내겠습니다.\n", { euc_kr: "cp949" }],
  ["id,name,city,amount\n1,Zoë Müller,Zürich,12.50\n2,José Peña,Málaga,7.00\n", { cp1252: "cp1252" }],
  ["id,land\n1,Ägypten\n2,Österreich\n3,Dänemark\n4,Rumänien\n", { cp1252: "cp1252" }],
  ["id,name\n1,Jürgen Weiß\n2,Müller\n", { cp1252: "cp1252" }],
];

export const SAVED = TEXTS.flatMap(([text, names]) =>
  Object.entries(names).map(([encoding, expected]) => ({ text, encoding, expected })),
);

export const WIDE = ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"];
