"""The commonest grammatical words of some languages, by which a text's language is told."""

from typing import NamedTuple

from chunkparse.segmenting.word_list import word_set


class KnownLanguage(NamedTuple):
    """A language and its script. One that has its script to itself needs no words."""

    name: str
    script: str
    words: frozenset[str] = frozenset()


def _latin(name: str, words: str) -> KnownLanguage:
    return KnownLanguage(name, "Latin", word_set(words))


LANGUAGES = {
    "en": _latin(
        "English",
        "the of and to a in is that it for was on with as be at by this have from or had not but "
        "are they you he she we i his her their its my your our an will would can could there "
        "what which who when were been has do does did if so no all me him them us about out up "
        "than then also how very just into after because should these those some",
    ),
    "es": _latin(
        "Spanish",
        "el la los las de del al a en y que un una por con no se su sus para es lo como más pero "
        "le ya o fue este esta ha han sin sobre también me hay son entre cuando muy desde hasta "
        "está están porque donde yo él ella mi nos les ser era había todo todos qué si",
    ),
    "fr": _latin(
        "French",
        "le la les de des du un une et à a en est que qui dans pour pas sur au aux par ne se ce "
        "cette ces il elle ils elles nous vous je on avec plus son sa ses leur sont ont été être "
        "mais ou où comme tout était avait très y lui mon si l' d' qu' n' s' c' j'",
    ),
    "de": _latin(
        "German",
        "der die das den dem des ein eine einen einem einer und in im ist von vom zu zum zur mit "
        "sich auf für nicht als auch es an am er sie wir ich aus bei nach wird werden wurde "
        "wurden sind war hat haben dass wie oder aber noch nur so um über durch weil wenn was",
    ),
    "nl": _latin(
        "Dutch",
        "de het een van en in is dat op te die voor met zijn niet aan er ook als door om maar bij "
        "dan naar uit nog hij zij ze wij we ik je wordt worden werd was waren heeft hebben had "
        "deze dit tot over of geen zich wel al zo wat meer kan zal omdat haar hun",
    ),
    "is": _latin(
        "Icelandic",
        "og að í á er sem til um við en af með var það ekki fyrir hann hún ég því þá frá eru hafa "
        "hefur verið eftir þar þegar sig hans þess þetta þeir þau svo eða sé voru vera úr yfir "
        "mjög hafi nú eins hjá honum þú mér",
    ),
    "id": _latin(
        "Indonesian",
        "yang dan di ke dari ini itu dengan untuk pada dalam tidak adalah akan juga oleh sebagai "
        "ada karena atau ia dia mereka saya kami kita telah sudah bisa dapat para tersebut "
        "menjadi lebih saat tak bahwa sebuah setelah belum masih hanya tapi tetapi sangat",
    ),
    "pt": _latin(
        "Portuguese",
        "o a os as de do da dos das e que em no na nos nas um uma para com não por se ao à é mais "
        "foi como mas pelo pela seu sua ou são muito já também ele ela eu você isso está tem "
        "quando entre depois sem ser era",
    ),
    "it": _latin(
        "Italian",
        "il lo la i gli le di del della dei delle e che un una in a al alla per con non si è da "
        "dal nel nella sono più come ma anche ha hanno sul questo questa se mi ci io suo sua era "
        "essere stato molto perché l'",
    ),
    "ca": _latin(
        "Catalan",
        "el la els les de del dels al als i que a en un una per amb no es és ha han va van com "
        "més però seu seva aquest aquesta hi ho també són molt ja quan perquè entre o l' d' s'",
    ),
    "ro": _latin(
        "Romanian",
        "și şi de la în a al ale cu că să un o nu se pe din este sunt pentru care mai fost au ca "
        "dar sau lui ei el ea prin după foarte acest această ce fi",
    ),
    "la": _latin(
        "Latin",
        "et in est non ad ut cum qui quae quod sed si ex de a ab per esse sunt enim autem etiam "
        "atque ac nec neque quam hoc haec aut vel eius se inter quia erat tamen",
    ),
    "sv": _latin(
        "Swedish",
        "och i att det som en på är av för med till den har de inte om ett han hon men var jag "
        "sig från vi så kan när efter också hade eller ska mycket bara",
    ),
    "da": _latin(
        "Danish",
        "og i at det som en på er af for med til den har de ikke om et han hun men var jeg sig "
        "fra vi så kan når efter også havde eller skal meget der blev hvad nu mig op ud",
    ),
    "no": _latin(
        "Norwegian",
        "og i å at det som en på er av for med til den har de ikke om et han hun men var jeg seg "
        "fra vi så kan når etter også hadde eller skal mye ble hva nå meg opp ut",
    ),
    "fi": _latin(
        "Finnish",
        "ja on ei että oli se hän mutta kun ovat myös joka kuin niin tai sen ole jos mukaan vain "
        "nyt jo sitä tämä ollut olla hänen minä me he kanssa koska sekä vielä",
    ),
    "pl": _latin(
        "Polish",
        "i w z na się nie do że to jest o a jak po co ale od za przez dla czy tak są był była "
        "było jego jej oraz który która które tym już tylko może bardzo",
    ),
    "cs": _latin(
        "Czech",
        "a v se na je že s z o do to i k ve pro za by ale si po jako od jsou byl byla bylo jeho "
        "který která které tak už jen nebo také při jsem není",
    ),
    "hu": _latin(
        "Hungarian",
        "a az és hogy nem is egy van volt meg de csak már még ez el ki mint vagy azt ha sem után "
        "szerint kell nagyon amely pedig mert között",
    ),
    "tr": _latin(
        "Turkish",
        "ve bir bu da de için ile çok daha olarak gibi en ama o ne kadar sonra olan her ben var "
        "yok değil ki mi ise diye göre veya çünkü",
    ),
    "vi": _latin(
        "Vietnamese",
        "và của là có không được trong cho một những các với đã này người để khi đến ở từ cũng "
        "như về sẽ tôi thì đó ra",
    ),
    "ru": KnownLanguage(
        "Russian",
        "Cyrillic",
        word_set("и в не на что с он она как это по но из к у за от для был была было его я мы"),
    ),
    "uk": KnownLanguage(
        "Ukrainian",
        "Cyrillic",
        word_set("і й в у не на що з він вона як це та але до за від для був була було його я ми"),
    ),
    "bg": KnownLanguage(
        "Bulgarian",
        "Cyrillic",
        word_set("и в не на че с той тя като това по но от за да се е са ще към беше аз ние"),
    ),
    "ar": KnownLanguage(
        "Arabic", "Arabic", word_set("في من على إلى أن عن مع هذا هذه التي كان لا ثم هل")
    ),
    "fa": KnownLanguage(
        "Persian", "Arabic", word_set("و در به از که این را با است برای آن یک شد بود")
    ),
    "ur": KnownLanguage(
        "Urdu", "Arabic", word_set("کے کی کا میں ہے اور سے کو نے پر ہیں یہ کہ تھا")
    ),
    "hi": KnownLanguage("Hindi", "Devanagari", word_set("के की का में है और से को ने पर हैं यह कि था")),
    "he": KnownLanguage("Hebrew", "Hebrew", word_set("של את על לא עם הוא היא זה כי גם אני היה כל")),
    "yi": KnownLanguage(
        "Yiddish", "Hebrew", word_set("און די דער אין איז פון מיט צו ניט ער זי דאס")
    ),
    "zh": KnownLanguage("Chinese", "Han"),
    "ja": KnownLanguage("Japanese", "Kana"),
    "ko": KnownLanguage("Korean", "Hangul"),
    "el": KnownLanguage("Greek", "Greek"),
    "th": KnownLanguage("Thai", "Thai"),
    "ka": KnownLanguage("Georgian", "Georgian"),
    "hy": KnownLanguage("Armenian", "Armenian"),
    "ta": KnownLanguage("Tamil", "Tamil"),
    "te": KnownLanguage("Telugu", "Telugu"),
}
"""By their ISO 639-1 codes. "Kana" stands for the mixture of kana and Han that Japanese has."""
