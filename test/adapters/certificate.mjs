// A self-signed certificate, put together from the structures of RFC 5280, since Node has no function that makes one.
import { generateKeyPairSync, sign, X509Certificate } from "node:crypto";

/**
 * One DER value of less than 64 KiB.
 * @param {number} tag
 * @param {...Uint8Array} parts
 */
function value(tag, ...parts) {
  const content = Buffer.concat(parts);
  const { length } = content;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...size]), content]);
}

/** @param {...Uint8Array} parts */
const sequence = (...parts) => value(0x30, ...parts);
const ECDSA_WITH_SHA256 = sequence(value(0x06, Buffer.from("2a8648ce3d040302", "hex")));
const COMMON_NAME = value(0x06, Buffer.from("550403", "hex"));

/** @returns {{ key: string, cert: string }} a new key and its certificate for `localhost`, in PEM */
export function makeCertificate() {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "prime256v1" });
  const name = sequence(value(0x31, sequence(COMMON_NAME, value(0x0c, Buffer.from("localhost")))));
  const validity = sequence(value(0x17, Buffer.from("200101000000Z")), value(0x18, Buffer.from("99991231235959Z")));
  const subjectKey = publicKey.export({ type: "spki", format: "der" });
  const body = sequence(value(0x02, Buffer.of(1)), ECDSA_WITH_SHA256, name, validity, name, subjectKey);
  const whole = sequence(body, ECDSA_WITH_SHA256, value(0x03, Buffer.of(0), sign("sha256", body, privateKey)));
  return { key: privateKey.export({ type: "pkcs8", format: "pem" }), cert: new X509Certificate(whole).toString() };
}
