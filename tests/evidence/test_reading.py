"""Messages in both formats of `answers.jsonl`."""

import json
from pathlib import Path

from conformance import Adapter, Description, Text, check
from conformance.data.answers import Wording, text_of
from conformance.evidence.reading import read_record
from conformance.evidence.verify import verify
from tests.support import SAMPLES

LATE = Wording("timeout", Text("no answer within {seconds} s", "нет ответа за {seconds} с"))


class RefusesThenHangs(Adapter):
    def describe(self):
        return Description(supports={"gost-8.599": ["celsius"]})

    def ask(self, batch):
        batch.fail(0, "its own words")
        if len(batch) > 1:
            batch.timed_out(1, LATE(seconds=0.5))


def stored(folder):
    header, *lines = map(json.loads, (folder / "answers.jsonl").read_bytes().splitlines())
    return header["format"], [message for line in lines for message in line.get("messages", {}).values()]


def read(folder):
    return [message for block in read_record(folder).blocks for message in block.messages.values()]


def test_the_messages_of_format_1_open_and_verify():
    folder = SAMPLES / "evidence-1"
    version, messages = stored(folder)
    assert (version, set(map(type, messages))) == (1, {str})
    assert [text_of(message).en for message in read(folder)] == messages
    assert verify(folder).problems == []


def test_format_2_keeps_a_code_its_values_and_both_languages_beside_plain_words():
    folder = Path("out")
    check(RefusesThenHangs(), level="quick", out=folder, formats=())
    version, messages = stored(folder)
    text = {"en": "no answer within 0.5 s", "ru": "нет ответа за 0,5 с"}
    assert version == 2
    assert {"code": "timeout", "values": {"seconds": 0.5}, "text": text} in messages
    assert LATE(seconds=0.5) in read(folder)
    assert "its own words" in read(folder)
    assert verify(folder).problems == []
