import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import {
  chmodSync,
  closeSync,
  constants,
  existsSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { EXIT, Failure } from "../failure.ts";

const PRIVATE = 0o600;
/** macOS: open with an exclusive lock. */
const O_EXLOCK = 0x20;
/** Older releases of Node pad an abstract socket's name to this length, and newer ones do not. */
const SOCKET_NAME_LENGTH = 108;

async function lock(folder: string): Promise<() => void> {
  if (process.platform === "darwin") {
    const file = openSync(join(folder, "lock"), constants.O_CREAT | constants.O_NONBLOCK | O_EXLOCK, PRIVATE);
    return () => closeSync(file);
  }
  const name = `betterfill-${createHash("sha256").update(realpathSync(folder)).digest("hex")}`;
  const address = process.platform === "win32" ? `\\\\.\\pipe\\${name}` : `\0${name}`.padEnd(SOCKET_NAME_LENGTH, "-");
  const holder = createServer((socket) => socket.destroy())
    .listen(address)
    .unref();
  await once(holder, "listening");
  return () => holder.close();
}

/** Takes a lock that the system frees however this process ends, and gives the function that frees it sooner. */
export async function lockFolder(folder: string): Promise<() => void> {
  try {
    return await lock(folder);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== "EADDRINUSE" && code !== "EAGAIN") throw error;
    throw new Failure(`another server is using ${folder}; stop it, or choose another folder with --data`, EXIT.service);
  }
}

/** Writes a file that only this user can read, whole or not at all. */
export function writePrivate(file: string, text: string): void {
  writeFileSync(`${file}.new`, `${text}\n`, { mode: PRIVATE, flush: true });
  renameSync(`${file}.new`, file);
}

/** The operator's key that the folder keeps, made on first use. */
export function keptKey(folder: string): string {
  const file = join(folder, "operator.key");
  if (!existsSync(file)) writePrivate(file, randomBytes(24).toString("hex"));
  chmodSync(file, PRIVATE);
  const key = readFileSync(file, "utf8").trim();
  if (key === "") throw new Failure(`${file} is empty; delete it to have a new key made`, EXIT.service);
  return key;
}
