"""What the server needs of a model's language: its names, and a sentence to start with."""

from chunkparse.segmenting.function_words import LANGUAGES

_SAMPLES = {
    "en": "The ferry that we boarded at dawn hasn't left the harbour.",
    "es": "El barco que tomamos al amanecer todavía no ha salido del puerto.",
    "fr": "Le bateau que nous avons pris à l'aube n'a pas quitté le port.",
    "de": "Die Fähre, auf die wir seit Stunden warten, liegt noch im Hafen.",
    "nl": "De veerboot waarop we al uren wachten, ligt nog in de haven.",
    "ja": "私たちが朝に乗った船は、まだ港を出ていません。",
    "is": "Ferjan sem við biðum eftir í morgun er enn í höfninni.",
    "id": "Kapal yang kami naiki tadi pagi belum meninggalkan pelabuhan.",
    "zh": "我们早上坐的船还没有离开港口。",
}


def sample_sentence(code: str | None, has_english_rules: bool) -> str:
    """A model that names no language, but reads text as English, is taken to be English."""
    if code is None and has_english_rules:
        code = "en"
    return _SAMPLES.get(code or "", "")


def language_names(code: str) -> tuple[str, ...]:
    """Return the ways in which CoreNLP's clients name a language: `fr` and `french`."""
    return (code, LANGUAGES[code].name.lower()) if code in LANGUAGES else (code,)
