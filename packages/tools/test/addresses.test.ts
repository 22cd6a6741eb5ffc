import { expect, test } from "vitest";
import { isPublicAddress, matchesHost } from "../src/http/addresses.js";

// These only classify text. Nothing here opens a connection.
test.each(
  `0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.1 100.100.100.200 127.0.0.1 127.255.255.254 168.63.129.16 169.254.169.254
  172.16.0.0 172.31.255.255 192.0.0.192 192.0.2.1 192.88.99.1 192.168.1.1 198.18.0.1 198.19.255.255 198.51.100.1
  203.0.113.1 224.0.0.1 240.0.0.1 255.255.255.255
  :: ::1 0:0:0:0:0:0:0:1 fc00::1 fd00:ec2::254 fe80::1 fe80::1%eth0 fec0::1 ff02::1 100::1 2001:db8::1 2001:2::1
  3fff::1 5f00::1 4000::1
  ::ffff:127.0.0.1 ::FFFF:7f00:1 ::ffff:a9fe:a9fe ::ffff:168.63.129.16 ::127.0.0.1 ::7f00:1 ::ffff:0:a00:1
  64:ff9b::10.0.0.1 64:ff9b::a9fe:a9fe 64:ff9b:1::1 2002:7f00:1:: 2001:0:4136:e378:8000:63bf:3fff:fdd2
  2600::5efe:10.0.0.1 2600::200:5efe:a00:1
  localhost 2130706433 0x7f.1 010.0.0.1 1.2.3`.split(/\s+/),
)("%s is not public", (address) => expect(isPublicAddress(address)).toBe(false));

test.each(
  `1.1.1.1 9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 172.15.255.255 172.32.0.0 198.20.0.0 223.255.255.255
  2606:4700::1111 2001:4860:4860::8888 ::ffff:1.1.1.1 64:ff9b::101:101`.split(/\s+/),
)("%s is public", (address) => expect(isPublicAddress(address)).toBe(true));

test.each([
  ["wiki.test", "wiki.test", true],
  ["wiki.test", "wiki.test.", true],
  ["wiki.test", "a.wiki.test", false],
  ["*.wiki.test", "a.b.wiki.test", true],
  ["*.wiki.test", "notwiki.test", false],
  ["*.wiki.test", "wiki.test", false],
  ["*.1", "10.0.0.1", false],
  ["10.1.0.0/16", "10.1.2.3", true],
  ["10.1.0.0/16", "::ffff:a01:203", true],
  ["10.1.0.0/16", "10.2.0.0", false],
  ["10.1.0.0/16", "10.1.2.3.test", false],
  ["fd00::/8", "10.1.2.3", false],
  ["::1", "0:0:0:0:0:0:0:1", true],
])("the entry %s matches %s: %s", (entry, host, expected) =>
  expect(matchesHost([entry], host)).toBe(expected),
);
