# SPDX-License-Identifier: GPL-2.0
"""Mobile data, with real pppd at both ends."""
import os
import pathlib
import signal
import subprocess

from harness import DEADLINE, Lines, wait_for
from phone import ALICE, PhoneTest

PEER = "10.64.0.1"


def is_running(pid):
    try:
        return ") Z " not in pathlib.Path(f"/proc/{pid}/stat").read_text()
    except OSError:
        return False


class Data(PhoneTest):
    def up(self, *options):
        interface = self.do("data", "up", *options)["interface"]
        subprocess.run(["ping", "-c1", f"-W{DEADLINE}", "-I", interface, PEER], check=True,
                       capture_output=True)
        return interface

    def pppd(self):
        pid = self.daemon.process.pid
        return int(pathlib.Path(f"/proc/{pid}/task/{pid}/children").read_text())

    def test_up_and_down(self):
        self.start("--apn", "configured")
        descriptors = f"/proc/{self.daemon.process.pid}/fd"
        before = len(os.listdir(descriptors))
        for options, apn in (((), "configured"), (("--apn", "given"), "given")):
            interface = self.up(*options)
            self.assertEqual(self.sim.control("data"), ["up 1 1 " + apn])
            self.assertEqual(self.status()["data"], {
                "state": "connected", "interface": interface, "address": "10.64.0.2", "apn": apn})
            self.assertEqual(self.do("data", "up")["interface"], interface)
            self.refused(1, "another APN", "data", "up", "--apn", "other")
            self.do("data", "down")
            self.assertFalse(os.path.exists("/sys/class/net/" + interface))
            self.assertEqual(self.status()["data"], {"state": "idle"})
        wait_for(lambda: len(os.listdir(descriptors)) == before)

    def test_a_link_that_ends_says_why(self):
        self.start()
        events = self.watch("data")
        self.up()
        self.do("call", "dial", ALICE)
        self.do("call", "hangup")
        self.assertEqual(self.status()["data"]["state"], "connected")
        self.sim.control("data", "drop")
        self.assertIn("network", events.until_json(state="failed")["reason"])

    def test_up_after_pppd_was_killed(self):
        self.start()
        events = self.watch("data")
        self.up()
        os.kill(self.pppd(), signal.SIGKILL)
        self.assertIn("killed", events.until_json(state="failed")["reason"])
        self.up()

    def test_pppd_ends_with_the_daemon(self):
        for end in (self.kill_daemon, lambda: self.daemon.stop()):
            self.start()
            interface, pppd = self.up(), self.pppd()
            end()
            wait_for(lambda: not is_running(pppd))
            self.assertFalse(os.path.exists("/sys/class/net/" + interface))

    def test_refusals(self):
        self.start()
        self.sim.control("log")
        self.refused(2, "bad APN", "data", "up", "--apn", 'a";+CFUN=0')
        self.assertEqual(self.sim.control("log"), [])
        self.sim.control("fail", "+CGDCONT")
        self.refused(1, "did not take the APN", "data", "up", "--apn", "internet")
        self.sim.control("service", "none")
        self.refused(1, "NO CARRIER", "data", "up")
        self.daemon.stop()
        self.launch("--port", self.sim.ports[0])
        self.refused(1, "--data-port", "data", "up")

    def test_down_while_dialling(self):
        self.start()
        self.sim.control("fail", "D*99", "none")
        up = self.enterContext(Lines(["atline", "--socket", self.socket, "data", "up"],
                                     stderr=subprocess.STDOUT))
        self.wait_for_command("ATD*99")
        self.do("data", "down")
        self.assertIn("taken down", up.next())
