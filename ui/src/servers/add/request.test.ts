import { expect, test } from "vitest";
import { accountFields, connectString, describeLink, whyBadPorts, whyTooLarge } from "./request";

test.each([
  [" tak.example ", "", "ssl", "tak.example"],
  ["tak.example:8087:tcp", "", "ssl", "tak.example:8087:tcp"],
  ["tak.example", "", "tcp", "tak.example:8087:tcp"],
  ["tak.example:9000", "", "quic", "tak.example:9000:quic"],
  ["tak.example:9000:ssl", "9001", "ssl", "tak.example:9001:ssl"],
  ["https://tak.example:8443/webtak", "", "quic", "tak.example:8090:quic"],
  ["2001:db8::1", "9000", "ssl", "[2001:db8::1]:9000:ssl"],
  ["[2001:db8::1]:9000", "", "tcp", "[2001:db8::1]:9000:tcp"],
] as const)("%s with port %j by %s is %s", (host, port, protocol, expected) => {
  expect(connectString({ host, port, protocol })).toBe(expected);
});

test("a password goes only with a name, and never to a server that needs no account", () => {
  const account = { username: "kite", password: "secret", entry: null, enrolmentPort: "" };
  expect(accountFields(account)).toEqual({ username: "kite", password: "secret" });
  expect(accountFields({ ...account, username: " " })).toEqual({});
  expect(accountFields({ ...account, entry: "anonymous" })).toEqual({ entry: "anonymous" });
});

test("a link shows the host that the node would call, and not its token", () => {
  const link = (query: string) => describeLink(`tak://com.atakmap.app/enroll?${query}`);
  expect(link("token=secret&HOST=tak.example&host=other&username=a+b")).toEqual({
    host: "tak.example",
    username: "a+b",
  });
  expect(link("host=https://friend.example@stranger.example")?.host).toBe("stranger.example");
  expect(link("token=secret#&host=tak.example")).toBeNull();
});

test("the limit is on the files together", () => {
  const half = { size: 16 * 1024 * 1024 };
  expect(whyTooLarge([half, half])).toBeNull();
  expect(whyTooLarge([half, half, { size: 1 }])).toMatch("32 MB");
});

test("a port is empty or in range", () => {
  expect(whyBadPorts("", " 65535 ")).toBeNull();
  for (const port of ["0", "65536", "80a", "1e3"]) expect(whyBadPorts("", port)).toMatch(port);
});
