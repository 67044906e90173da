import { spawnSync } from "node:child_process";
import { tmpdir } from "node:os";

/** Mounts that only one process sees need Linux and its leave. Elsewhere a limit on file size stands in. */
const canMount = spawnSync("unshare", ["-rm", "mount", "-t", "tmpfs", "tmpfs", tmpdir()]).status === 0;

export const NO_ROOM = canMount ? /the disk is full\. Free some space/ : /larger than the file system or your limits/;

// The shell stays in the folder under the mount, to carry its files onto the small disk and back.
const ON_MOUNT = `
set -e
work=$PWD folder=$1 size=$2; shift 2
cd "$folder"
mount -t tmpfs -o size=$(($(du -sk . | cut -f1) + size))k tmpfs "$folder"
cp -R . "$folder"
code=0; (cd "$work" && exec "$@") || code=$?
find . -mindepth 1 -delete
cp -R "$folder/." .
exit $code`;

/** Wraps a command so that it finds about `kilobytes` free in `folder`. */
export function onSmallDisk(folder, kilobytes, command) {
  return canMount
    ? ["unshare", "-rm", "sh", "-c", ON_MOUNT, "sh", folder, String(kilobytes), ...command]
    : ["sh", "-c", `ulimit -f ${kilobytes} && exec "$@"`, "sh", ...command];
}
