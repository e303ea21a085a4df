# SPDX-License-Identifier: GPL-2.0
"""The control socket: its protocol, and its limits."""
import os
import socket
import stat

from harness import wait_for
from phone import PhoneTest

STATUS = "org.atline.Phone.GetStatus"


class Protocol(PhoneTest):
    def setUp(self):
        super().setUp()
        self.start()

    def test_it_describes_itself(self):
        self.assertEqual(stat.S_IMODE(os.stat(self.socket).st_mode), 0o660)
        client = self.connect()
        names = client.call("org.varlink.service.GetInfo")["parameters"]["interfaces"]
        self.assertIn("org.atline.Call", names)
        for name in names:
            reply = client.call("org.varlink.service.GetInterfaceDescription", interface=name)
            self.assertIn(f"\ninterface {name}\n", reply["parameters"]["description"])

    def test_mistakes_are_named(self):
        client = self.connect()
        for error, method, parameters in (
                ("InterfaceNotFound", "org.example.Nothing", {}),
                ("MethodNotFound", "org.atline.Call.Nothing", {}),
                ("InvalidParameter", "org.atline.Call.Dial", {}),
                ("InvalidParameter", "org.atline.Call.Dial", {"number": 112}),
                ("InvalidParameter", "org.atline.Call.Hangup", {"ID": 1}),
                ("ExpectedMore", "org.atline.Phone.Watch", {})):
            self.assertEqual(client.call(method, **parameters)["error"],
                             "org.varlink.service." + error)
        for junk, words in ((b"hello\0", "JSON"), (b" " * 65537, "longer")):
            client = self.connect()
            client.socket.sendall(junk)
            self.assertIn(words, client.receive()["parameters"]["message"])

    def test_pipelined_calls_are_answered_in_order_after_a_half_close(self):
        client = self.connect()
        client.send("org.atline.Call.Dial", number="+447700900001")
        client.send("org.atline.Call.List")
        client.socket.shutdown(socket.SHUT_WR)
        self.assertEqual(client.receive()["parameters"], {"id": 1})
        self.assertEqual(len(client.receive()["parameters"]["calls"]), 1)
        self.assertIsNone(client.receive())

    def test_connections_are_bounded_and_given_back(self):
        clients = [self.connect() for _ in range(256)]
        self.assertIn("modems", clients[-1].call(STATUS)["parameters"])
        self.refused(1, "too many clients", "status")
        for client in clients:
            client.socket.close()
        wait_for(lambda: self.tool("status").returncode == 0)

    def test_a_listener_that_stops_reading_is_dropped(self):
        stalled = self.connect()
        stalled.send("org.atline.Phone.Watch", more=True, topics=["sim"])
        self.assertEqual(stalled.receive()["parameters"]["event"]["state"], "ready")
        self.assertEqual(stalled.receive()["parameters"], {"synced": True})
        flapping = b"\r\n+CPIN: SIM PIN\r\n\r\n+CPIN: SIM PUK\r\n" * 100

        def dropped():
            self.sim.control("raw", flapping.hex())
            try:
                stalled.socket.send(b"")
            except BrokenPipeError:
                return True
        wait_for(dropped)
        self.daemon.until(lambda line: "stopped reading" in line)
        self.assertEqual(self.status()["state"], "ready")
