# SPDX-License-Identifier: GPL-2.0
"""Voice calls, through the tool, the daemon and the module."""
import subprocess

from harness import Lines
from phone import ALICE, BOB, PhoneTest


class Calls(PhoneTest):
    def setUp(self):
        super().setUp()
        self.sim.control("quirk", "bearer", "on")
        self.start()
        self.events = self.watch("call")

    def states(self):
        return [(call["number"], call["state"]) for call in self.do("call", "list")]

    def test_incoming(self):
        self.sim.control("ring", ALICE)
        self.assertEqual(self.events.until_json(event="call"), {
            "event": "call", "modem": "modem0", "id": 1, "number": ALICE,
            "direction": "incoming", "state": "incoming", "multiparty": False})
        self.do("call", "answer")
        self.assertEqual(self.states(), [(ALICE, "active")])
        self.do("call", "hangup")
        self.assertEqual((self.states(), self.sim.control("calls")), ([], []))
        self.events.until_json(id=1, state="disconnected")

    def test_outgoing_with_no_announcements(self):
        self.sim.control("quirk", "lose-urcs", "on")
        self.do("call", "dial", "tel:+44 7700-900001")
        self.events.until_json(number=ALICE, direction="outgoing", state="dialing")
        for action, state in (("alert", "alerting"), ("busy", "disconnected")):
            self.sim.control(action)
            self.events.until_json(id=1, state=state)

    def test_a_waiting_call(self):
        self.sim.control("ring", "withheld")
        self.events.until_json(number="", state="incoming")
        self.do("call", "answer")
        self.sim.control("ring", BOB)
        waiting = self.events.until_json(number=BOB, state="waiting")
        self.do("call", "hangup", str(waiting["id"]))
        self.sim.control("ring", ALICE)
        self.events.until_json(number=ALICE, state="waiting")
        self.do("call", "answer")
        self.assertEqual(self.states(), [("", "holding"), (ALICE, "active")])
        self.do("call", "hangup")
        self.assertEqual(self.sim.control("calls"), [])

    def test_what_cannot_be_done_says_why(self):
        self.sim.control("log")
        self.refused(1, "no call is ringing", "call", "answer")
        self.refused(1, "no call 7", "call", "hangup", "7")
        self.refused(2, "takes digits", "call", "dial", "1;+CFUN=0")
        self.refused(2, "one NUMBER", "call", "dial")
        self.assertEqual(self.sim.control("log"), [])
        self.sim.control("fail", "D", "NO DIALTONE")
        self.refused(1, "NO DIALTONE", "call", "dial", ALICE)
        self.events.until_json(state="disconnected")

    def test_hanging_up_interrupts_an_unanswered_dial(self):
        self.sim.control("quirk", "late-dial", "on")
        dial = self.enterContext(Lines(["atline", "--socket", self.socket, "call", "dial", ALICE],
                                       stderr=subprocess.STDOUT))
        self.wait_for_command("ATD")
        self.do("call", "hangup")
        self.assertEqual(self.sim.control("calls"), [])
        self.assertIn("cannot dial", dial.next())

    def test_failing_commands_lose_no_call(self):
        self.do("call", "dial", ALICE)
        self.sim.control("fail", "+CLCC")
        for _ in range(2):
            self.sim.control("log")
            self.wait_for_command("AT+CLCC")
        self.assertEqual(self.states(), [(ALICE, "dialing")])
        self.sim.control("unfail")
        self.sim.control("fail", "+CHUP")
        self.sim.control("fail", "H")
        self.refused(1, "the modem said ERROR", "call", "hangup")
        self.sim.control("unfail", "H")
        self.do("call", "hangup")
        self.assertEqual(self.sim.control("calls"), [])

    def test_a_call_outlives_the_daemon(self):
        self.do("call", "dial", ALICE)
        self.sim.control("answer")
        self.kill_daemon()
        self.start()
        self.watch("call").until_json(number=ALICE, direction="outgoing", state="active")
