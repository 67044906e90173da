"""Runs each line of stdin, a JSON request, as Python would its arguments, in a fork that has GDAL and NumPy loaded."""
import gc
import json
import os
import runpy
import sys
import tempfile
import types

import numpy
from osgeo import gdal, gdal_array, ogr, osr


def forked_request():
    """Returns only in a fork. The parent answers each request with a line of JSON, and ends when stdin does."""
    for line in sys.stdin:
        with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
            if os.fork() == 0:
                os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
                os.dup2(stdout.fileno(), 1)
                os.dup2(stderr.fileno(), 2)
                return json.loads(line)
            reply = {"status": os.wait()[1]}
            for name, file in ("stdout", stdout), ("stderr", stderr):
                file.seek(0)
                reply[name] = file.read().decode(errors="replace")
        print(json.dumps(reply), flush=True)
    sys.exit()


# A collection in a fork would copy every page that holds an object.
gc.freeze()
request = forked_request()
os.chdir(request["cwd"])
os.environ.clear()
os.environ.update(request["env"])
sys.argv = request["args"]
name = sys.argv[0]
if name == "-m":
    runpy.run_module(sys.argv.pop(1), run_name="__main__", alter_sys=True)
    sys.exit()
source = sys.argv.pop(1) if name == "-c" else open(name, "rb").read()
sys.path[0] = os.path.dirname(name)
# As a module, so that the datasets that a script leaves open are flushed at exit.
sys.modules["__main__"] = types.ModuleType("__main__")
exec(compile(source, name, "exec"), vars(sys.modules["__main__"]))
