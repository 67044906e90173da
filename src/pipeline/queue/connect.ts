import { isIP } from "node:net";
import { setTimeout as pause } from "node:timers/promises";
import { Redis } from "ioredis";
import { Failure } from "../../failure.js";
import { readText } from "../../formats/text.js";
import { queueAddress } from "./address.js";

/** In milliseconds. */
const PATIENCE = 5000;
const RETRY = 500;

/** Fails soon if Redis cannot be used now. Once it has been, the connection is made again for as long as it takes. */
export async function connect(url: string, notice: (text: string) => void): Promise<Redis> {
  const { name, tls, password = process.env.REDISCLI_AUTH, ...place } = queueAddress(url);
  const pem = async (path?: string) => path && (await readText(path)).text;
  const redis = new Redis({
    ...place,
    password,
    tls: tls && {
      ca: await pem(tls.cacert),
      cert: await pem(tls.cert),
      key: await pem(tls.key),
      servername: isIP(place.host) ? undefined : place.host,
    },
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => RETRY,
    keepAlive: 15_000,
  });
  const silence = new AbortController();
  try {
    await Promise.race([
      redis.connect().catch(() => new Promise(() => {})),
      new Promise((_, failed) => redis.on("error", failed)),
      pause(PATIENCE, undefined, silence).then(() => Promise.reject(new Error(`no answer in ${PATIENCE / 1000} s`))),
    ]);
  } catch (error) {
    redis.disconnect();
    throw explained(error as NodeJS.ErrnoException, name, password);
  } finally {
    silence.abort();
  }
  let isLost = false;
  redis.on("reconnecting", () => {
    if (!isLost) notice(`lost the connection to ${name}, and will go on when it is back.`);
    isLost = true;
  });
  redis.on("ready", () => {
    if (isLost) notice(`${name} is back.`);
    isLost = false;
  });
  return redis;
}

function explained({ code = "", message }: NodeJS.ErrnoException, name: string, password = ""): Failure {
  const failure = (cause: string, wayOut: string) =>
    new Failure("worker", `cannot use Redis at ${name}: ${cause}.\n${wayOut}.`);
  if (/^NOAUTH|HELLO must be called/.test(message))
    return failure("it needs a password", "Put that in the URL, or in REDISCLI_AUTH");
  if (/^WRONGPASS|invalid password/.test(message)) return failure("the user or the password is wrong", "Check them");
  const cause = ((password ? message.replaceAll(password, "...") : message) || code).split("\n")[0].replace(/\.$/, "");
  if (/certificate/i.test(message))
    return failure(cause, "Add ?cacert=<file> to the URL, and &cert=<file>&key=<file> if it asks for yours");
  return failure(cause, "Check that it runs there, and whether it takes redis:// or rediss://");
}

/** Waits for something that needs Redis, but not for ever, since that may be gone. */
export async function briefly(work: Promise<unknown>): Promise<void> {
  const waiting = new AbortController();
  await Promise.race([work, pause(PATIENCE / 2, undefined, waiting)]).catch(() => {});
  waiting.abort();
}
