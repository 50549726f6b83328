"""Makes MicroPython's Unix port a board. Its hardware is in the test's process, so it takes none of the heap.

Usage: micropython -i boot.py PORT PLATFORM MACHINE VERSION [main].
Files are on a real littlefs, in the test's flash chip.
"""

import json
import os
import socket
import sys

import vfs

_link = socket.socket()
_link.connect(socket.getaddrinfo("127.0.0.1", int(sys.argv[1]))[0][-1])


def _pack(value):
    if isinstance(value, (bytes, bytearray, memoryview)):
        return {"bytes": bytes(value).hex()}
    if isinstance(value, Remote):
        return {"object": value.handle}
    return None if callable(value) else value  # the test's process cannot call an interrupt's handler


def _ask(handle, name, *args, **options):
    request = [handle, name, [_pack(arg) for arg in args], {key: _pack(options[key]) for key in options}]
    _link.write(json.dumps(request) + "\n")
    kind, value, filled = json.loads(_link.read(int(_link.read(6))))
    for index, data in filled:
        args[index][:] = bytes.fromhex(data)
    if kind == "error":
        raise (OSError, ValueError, AttributeError)[value[0]](value[1])
    return Remote(value) if kind == "object" else bytes.fromhex(value) if kind == "bytes" else value


class Remote:
    def __init__(self, handle):
        self.handle = handle

    def __getattr__(self, name):
        return _ask(self.handle, name)

    def __call__(self, *args, **options):
        return _ask(self.handle, None, *args, **options)


class Implementation:
    _machine = sys.argv[3]
    version = tuple(int(part) for part in sys.argv[4].split("."))
    _mpy = sys.implementation._mpy


class Sys:
    platform = sys.argv[2]
    implementation = Implementation

    def __getattr__(self, name):
        return getattr(_sys, name)


for _name in ("machine", "onewire", "network", "rp2"):
    sys.modules[_name] = _ask(0, "get")(_name)
if Sys.platform == "rp2":
    from assembler import asm_pio

    sys.modules["rp2"].asm_pio = asm_pio

_flash = _ask(0, "get")("flash")
try:
    _files = vfs.VfsLfs2(_flash)
except OSError:
    vfs.VfsLfs2.mkfs(_flash)
    _files = vfs.VfsLfs2(_flash)
vfs.mount(_files, "/flash")
os.chdir("/flash")
_sys, sys.modules["sys"] = sys, Sys()
sys.path[0] = ""
if (
    len(sys.path) > 2
):  # a module's path takes heap, so the checkout's firmware gets as short a one as a board's
    vfs.mount(vfs.VfsPosix(sys.path.pop()), "/lib")
    sys.path.append("/lib")

if _settings := _ask(0, "get")("settings"):
    with open("settings.json", "wb") as _file:
        _file.write(_settings)
del _settings
if "main" in sys.argv:
    try:
        import main  # noqa: F401
    except ImportError as error:
        if "'main'" not in str(error):
            raise
