"""What the server knows of a model's language: its name, and a sentence to start with."""

from typing import NamedTuple


class Language(NamedTuple):
    name: str
    """In English and in lower case, as CoreNLP's clients give it."""
    sample: str = ""


_LANGUAGES = {
    "en": Language("english", "The ferry that we boarded at dawn hasn't left the harbour."),
    "es": Language("spanish", "El barco que tomamos al amanecer todavía no ha salido del puerto."),
    "fr": Language("french", "Le bateau que nous avons pris à l'aube n'a pas quitté le port."),
    "de": Language("german", "Die Fähre, auf die wir seit Stunden warten, liegt noch im Hafen."),
    "nl": Language("dutch", "De veerboot waarop we al uren wachten, ligt nog in de haven."),
    "ja": Language("japanese", "私たちが朝に乗った船は、まだ港を出ていません。"),
    "is": Language("icelandic", "Ferjan sem við biðum eftir í morgun er enn í höfninni."),
    "id": Language("indonesian", "Kapal yang kami naiki tadi pagi belum meninggalkan pelabuhan."),
    "zh": Language("chinese", "我们早上坐的船还没有离开港口。"),
    "ar": Language("arabic"),
    "hu": Language("hungarian"),
    "it": Language("italian"),
}


def sample_sentence(code: str | None, has_english_rules: bool) -> str:
    """A model that names no language, but reads text as English, is taken to be English."""
    language = _LANGUAGES.get(code or ("en" if has_english_rules else ""))
    return language.sample if language else ""


def language_names(code: str) -> tuple[str, ...]:
    """Return the ways in which a request may name a language."""
    return (code, _LANGUAGES[code].name) if code in _LANGUAGES else (code,)
