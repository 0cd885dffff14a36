"""The network between a tablet and the test's own server: a TCP relay that can fail on cue."""

import socket
import threading
from contextlib import suppress


class Network:
    def __init__(self, server_port):
        self.server = ("127.0.0.1", server_port)
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        self.up = True
        self._fault = None
        self._open = set()
        threading.Thread(target=self._accept, daemon=True).start()

    def go_down(self):
        self.up = False
        for each in list(self._open):
            _close(each)

    def fail(self, path, how, skip=0):
        """Go down at a POST whose path ends so: `before` it, `within` it, or at its `reply`."""
        self._fault = {"path": path.encode(), "how": how, "skip": skip}

    def close(self):
        self.go_down()
        _close(self.listener)

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _address = self.listener.accept()
                if not self.up:
                    _close(client)
                    continue
                server, link = socket.create_connection(self.server), {"how": None}
                self._open |= {client, server}
                for work in (self._requests, self._replies):
                    threading.Thread(target=work, args=(client, server, link), daemon=True).start()

    def _requests(self, client, server, link):
        with suppress(OSError):
            while data := client.recv(4096):
                if data.startswith(b"POST "):
                    link["how"], link["sent"] = self._fault_for(data.split()[1]), 0
                if link["how"] == "before" or (link["how"] == "within" and link["sent"] > 20_000):
                    return self.go_down()
                server.sendall(data)
                link["sent"] = link.get("sent", 0) + len(data)
        return _close(server)

    def _replies(self, client, server, link):
        with suppress(OSError):
            while data := server.recv(65536):
                if link["how"] == "reply":
                    return self.go_down()
                client.sendall(data)
        return _close(client)

    def _fault_for(self, path):
        fault = self._fault
        if not fault or not path.endswith(fault["path"]):
            return None
        fault["skip"] -= 1
        if fault["skip"] >= 0:
            return None
        self._fault = None
        return fault["how"]


def _close(each):
    with suppress(OSError):
        each.shutdown(socket.SHUT_RDWR)
    each.close()
