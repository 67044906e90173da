// Lets a connection be made over a slow link.
import { getDefaultAutoSelectFamilyAttemptTimeout, setDefaultAutoSelectFamilyAttemptTimeout } from "node:net";

/** In milliseconds. Enough for a first packet that is lost twice, and sent again after 1 s and 3 s. */
const FOR_EACH_ADDRESS = 4000;

/**
 * Where a host has several addresses, Node abandons each but the last after 250 ms, and the last is often one of IPv6
 * that has no route. The limit is raised for the process, since pg and ioredis do not pass it on to their sockets.
 */
export function allowSlowLinks(): void {
  setDefaultAutoSelectFamilyAttemptTimeout(Math.max(FOR_EACH_ADDRESS, getDefaultAutoSelectFamilyAttemptTimeout()));
}
