"""`client.py SOCKET ARGUMENT...` hands a Python command line to the server, and ends as it does."""

import marshal
import os
import socket
import sys

with socket.socket(socket.AF_UNIX) as server:
    server.connect(sys.argv[1])
    socket.send_fds(server, [b"."], [0, 1, 2])
    server.sendall(marshal.dumps((os.getcwd(), dict(os.environ), sys.argv[2:])))  # noqa: PTH109
    server.shutdown(socket.SHUT_WR)
    sys.exit(server.recv(1)[0])
