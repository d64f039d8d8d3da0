import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse import ChunkparseError
from chunkparse.formats.text.files import InputOptions, sentences_in
from chunkparse.formats.text.transcripts.chat import spoken_words
from chunkparse.formats.text.transcripts.subtitles import read_subtitles
from chunkparse.formats.text.transcripts.turns import clock_time


@pytest.fixture
def spoken(tmp_path):
    def sentences(name, text, **options):
        (tmp_path / name).write_bytes(text.encode())
        found = sentences_in([tmp_path / name], InputOptions(**options))
        return [(*(s.metadata or {}).values(), " ".join(s.tokens)) for s in found]

    return sentences


def srt(*cues, pause=100):
    times = [clock_time(n * (2000 + pause) + at) for n in range(len(cues)) for at in (0, 2000)]
    timings = [
        f"{a} --> {b}".replace(".", ",") for a, b in zip(times[::2], times[1::2], strict=True)
    ]
    return "\n".join(f"{n + 1}\n{timings[n]}\n{text}\n" for n, text in enumerate(cues))


@pytest.mark.parametrize("name", ["a.srt", "a.txt"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\n\n"])
def test_a_sentence_runs_across_cues_and_has_the_time_of_its_first(spoken, name, end):
    text = srt("When it rained,", "<i>we went\nbelow.</i> Fog came.", "- Are you cold\n- No.")
    assert spoken(name, text.replace("\n", end)) == [
        (None, "00:00:00.000", "When it rained , we went below ."),
        (None, "00:00:02.100", "Fog came ."),
        (None, "00:00:04.200", "Are you cold"),
        (None, "00:00:04.200", "No ."),
    ]


@pytest.mark.parametrize(
    ("cues", "expected"),
    [
        (["I thought that...", "...you had left."], "I thought that you had left ."),
        (["[door\nslams] {\\an8}Go (laughs) home.", "(softly) ♪ Row ♪"], "Go home . | Row"),
        (["The boat (our own) sank."], "The boat ( our own ) sank ."),
        (["- No.", "- No.\n- It was\n-5."], "No . | No . | It was -5 ."),
        (["1984", "was cold &amp; wet."], "1984 was cold & wet ."),
        (["Remember: rain fell.", "It did.", "Yes."], "Remember : rain fell . | It did . | Yes ."),
        (
            ["we left", "we left\nand it rained", "and it rained\nall day"],
            "we left and it rained all day",
        ),
    ],
)
def test_only_speech_is_read_of_a_cue(read, cues, expected):
    assert read("a.srt", srt(*cues, pause=0)) == expected


def test_captions_with_no_stops_end_at_a_silence_or_after_a_while(read):
    assert read("a.srt", srt("we left", "it rained", pause=5000)) == "we left | it rained"
    assert read("a.srt", srt(*["we rowed on and on"] * 100)).count("|") == 4


def test_speakers_of_subtitles(spoken):
    cues = ["<v.loud Ann>We left</v>", "at dawn.", "<v Bo>Why?</v> <v Ann>To fish.", "Rain fell."]
    vtt = "WEBVTT - log\nKind: captions\n\nNOTE not\nthis\n\nSTYLE\n::cue {}\n\n" + "".join(
        f"cue-{n}\n00:0{n}.000 --> 00:0{n + 1}.000 align:start\n{text}\n\n"
        for n, text in enumerate(cues)
    )
    assert [(who, text) for who, _, text in spoken("a", vtt)] == [
        *(
            ("Ann", "We left at dawn ."),
            ("Bo", "Why ?"),
            ("Ann", "To fish ."),
            (None, "Rain fell ."),
        ),
    ]
    labelled = srt("Ann Poe: We left", "Ann Poe: at dawn.", "Bo: Why?")
    assert spoken("a.srt", labelled, speakers=["ann poe"]) == [
        ("Ann Poe", "00:00:00.000", "We left at dawn ."),
    ]


@given(
    st.lists(st.lists(st.sampled_from(["we", "Row", "12", "far.", "é,"]), min_size=1), min_size=1)
)
def test_no_word_of_a_cue_is_lost(cues):
    turns = read_subtitles(srt(*map(" ".join, cues)).split("\n"), "f")
    assert " ".join(turn.text for turn in turns).split() == [word for cue in cues for word in cue]


@pytest.mark.parametrize(
    ("utterance", "expected"),
    [
        ("&-um &=laughs &+fr I [/] I (.) want (1.5) it .", "I want it ."),
        ("<I <go> [/] go> [//] we went [!] [= home] . [+ gram]", "we went ."),
        ("the boy [/] the boy fell .", "the boy fell ."),
        (
            "he goed [: went] [* m] , wanna [: want to] [/] wanted xxx 0to go ?",
            "he went , wanted go ?",
        ),
        (
            "+< (be)cause ba:by@c a@l ice+cream Santa_Claus ↫b-b↫boy +//?",
            "because baby a ice-cream Santa Claus boy ?",
        ),
        ('+" &-uh , no [x 3] ‡ <you did> [>] „ right +"/.', "no , you did , right ."),
        ("[- deu] ja@s &*MOT:yes <so then> [/-] we +...", "ja we ..."),
    ],
)
def test_chat_codes(utterance, expected):
    assert " ".join(spoken_words(utterance)) == expected


CHAT = (
    "@UTF8\n@Begin\n@Participants:\tCHI Ann Target_Child,\n\tMOT Mother\n"
    "*MOT:\twhat's Dr. Who\n\tdoing ? \x1561200_63400\x15\n%mor:\tpro|what\n\tn|doctor ?\n"
    "*CHI:\t0 [=! points] .\n*CHI:\tgone . \x1564000_65000\x15\n@End\n"
)


@pytest.mark.parametrize("name", ["a.cha", "a"])
def test_an_utterance_is_a_sentence(spoken, name):
    both = [("MOT", "00:01:01.200", "what 's Dr. Who doing ?"), ("CHI", "00:01:04.000", "gone .")]
    assert spoken(name, CHAT) == both
    assert spoken(name, CHAT, speakers=["chi"]) == spoken(name, CHAT, speakers=["Ann"]) == both[1:]


@pytest.mark.parametrize(
    ("name", "text", "options", "message"),
    [
        ("a.cha", CHAT.replace("gone", "<gone"), {}, r"a.cha:10: an angle bracket"),
        ("a.cha", CHAT.replace("*CHI:\tg", "CHI:\tg"), {}, r"a.cha:10: a line of CHAT"),
        ("a.cha", CHAT, {"speakers": ["FAT"]}, "no speaker is called FAT. .* are MOT, CHI."),
        ("a.srt", srt("Hi.").replace("--> 00", "--> xx"), {}, r"a.srt:2: this cue's times"),
        ("a.srt", "Rain fell.\n\n" + srt("Hi."), {}, r"a.srt:1: .*--file-format plain"),
        ("a.csv", "text\nHi.\n", {"speakers": ["A"]}, "has no speakers. Drop --speaker"),
        ("a.srt", srt("Hi."), {"keep": ["id"]}, "has no columns. Drop --keep"),
    ],
)
def test_faults_are_named(spoken, name, text, options, message):
    with pytest.raises(ChunkparseError, match=message):
        spoken(name, text, **options)


@pytest.mark.parametrize(
    "layout",
    [
        "{who}: [{time}] {said}\n",
        "[{time}] {who}: {said}\r\n\r\n",
        "{who} ({time}):\n{said}\n\n",
        "{who}  {time}\n{said}\n\n",
        "{time} {who}\n{said}\n",
        "{who}    {time}    {said}\n",
        "[{who}] {time}\n{said}\n",
        "{time}\n{who}\n{said}\n",
        "{time}\n{who}:\t{said}\n",
    ],
)
def test_an_interview_keeps_its_offsets(spoken, tmp_path, layout):
    turns = [("Ann", "Where?"), ("Speaker 2", "At (pause) [the farm]. [laughs] Note:\nit rained.")]
    text = "".join(
        layout.format(who=who, time=f"00:0{n}:05", said=said)
        for n, (who, said) in enumerate(turns * 2)
    )
    assert spoken("a.txt", text)[:3] == [
        ("Ann", "00:00:05", "Where ?"),
        ("Speaker 2", "00:01:05", "At [ the farm ] ."),
        ("Speaker 2", "00:01:05", "Note : it rained ."),
    ]
    for sentence in sentences_in([tmp_path / "a.txt"]):
        assert tuple(text[start:end] for start, end in sentence.offsets) == sentence.tokens
    assert spoken("a.txt", text, file_format="plain")[0] != spoken("a.txt", text)[0]


def test_an_interview_in_a_document(spoken):
    page = "<h1>Talk</h1><p><b>I:</b> Why?<p>P1: Rain fell.<p>It did.<p>I: When?<p>P1: Today."
    assert [(who, text) for who, _, text in spoken("a.html", page, speakers=["P1"])] == [
        *(("P1", "Rain fell ."), ("P1", "It did ."), ("P1", "Today .")),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "From: Ann\nTo: Bo\nSubject: Nets\n\nThey tore.\n\nFrom: Bo\nTo: Ann\n",
        "Advantages: It is cheap.\nProblems: It leaks.\nAdvantages: It floats.\nProblems: None.\n",
        "Oslo: A city.\nBergen: A port.\nNarvik: A town.\n",
        "Step 1: Row.\nStep 2: Rest.\nStep 1: Row.\nStep 2: Rest.\n",
        "Student: Ann Poe\nTeacher: Mr Lund\n\nMy town is small. I like it.\n\nIt has a port.\n",
        "1. Why?\nA: It sank.\nB: It rose.\n2. When?\nA: Today.\nB: Never.\n",
        "Japan: School starts in April.\nCanada: In autumn.\nJapan: Rice.\nCanada: Bread.\n",
        "John 3:16\nIt is a verse.\nJohn 4:14\nSo is this.\nJohn 5:10\nAnd this.\n",
        "Monday 9:30\nWe left.\nTuesday 10:15\nWe came back.\n",
        "John 3:16\nIt is a verse.\nLuke 2:14\nSo is this.\nPsalm 23:10\nAnd this.\n",
    ],
)
def test_other_labels_are_no_speakers(spoken, text):
    assert spoken("a.txt", text) == spoken("a.txt", text, file_format="plain")


@pytest.mark.parametrize(
    ("text", "speakers"),
    [
        (
            srt("Ann Poe: Why?", "bo's iPad (2): Rain.", "Ann Poe: Oh."),
            "Ann Poe|bo's iPad (2)|Ann Poe",
        ),
        (srt("[SPEAKER_00]: Why?", "-[Okafor] Rain.", "Oh."), "SPEAKER_00|Okafor|None"),
        (srt("MAN: Why?", "Rain.", "Oh."), "MAN|None|None"),
        (srt("Okafor\nWhy?", "Speaker 2\nRain.", "Okafor\nOh."), "Okafor|Speaker 2|Okafor"),
        (
            "Speaker 1  0:03\nWhy?\n\nAnn Lee  0:09\nRain.\n\nSpeaker 1  1:02:11\nOh.\n",
            "Speaker 1|Ann Lee|Speaker 1",
        ),
        ("Q. Why?\nA. Rain.\nQ. Oh.\n", "Q|A|Q"),
        ("1 T: Why?\n2 child 2: Rain. //T: Mhm.//\n3 T: Oh.\n", "T|child 2|T"),
    ],
)
def test_other_ways_to_name_a_speaker(spoken, text, speakers):
    found = spoken("a", text)
    assert [said for *_, said in found] == ["Why ?", "Rain .", "Oh ."]
    assert "|".join(str(who) for who, *_ in found) == speakers


def test_a_note_that_is_a_part_of_the_sentence_stays_and_a_last_stamp_times_the_next_turn(spoken):
    text = "I: Who? #00:00:03-2#\nB: We saw [the music teacher].\n(00:40):\nI: Why?\nB: Oh."
    assert spoken("a", text)[1:3] == [
        *(("B", "00:00:03", "We saw [ the music teacher ] ."), ("I", "00:40", "Why ?")),
    ]


@pytest.mark.parametrize("mark", ["&lrm;", "&#x200F;", "\u202b", "{b}", "{/I}", "{font color=red}"])
def test_marks_of_direction_and_style_change_nothing(spoken, mark):
    cues = ["{0}- Is it cold?\n{0}- No{0}.", "{0}[door shuts]", "{0}ANN: Sit down."]
    marked, plain = (srt(*(cue.format(each) for cue in cues)) for each in (mark, ""))
    assert spoken("a.srt", marked) == spoken("a.srt", plain)
