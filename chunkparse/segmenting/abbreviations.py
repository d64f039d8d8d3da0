"""Which full stops belong to the word before them."""

from chunkparse.segmenting.word_list import WordKind, is_opener, word_kind, word_set

LEADING = word_set(
    "Mr Mrs Ms Mx Messrs Mme Mlle Drs Prof Profs Rev Fr Msgr Hon Pres Sen Sens Rep Reps Gov Gen "
    "Brig Col Maj Capt Cmdr Cdr Lt Lieut Sgt Cpl Pvt Adm Supt Det Insp Atty Mt Ft MR MRS DR mr mrs "
    "vs Vs v cf Cf viz approx Approx ca pp"
)
"""These stand before a name or a number, so they never end a sentence."""

TRAILING = word_set(
    "Dr Inc Corp Co Cos Ltd Pty Bros Jr Sr Esq St Ave Blvd Rd Hwy Dept Univ Assn Govt etc Etc al "
    "Jan Feb Apr Aug Sept Sep Oct Nov Dec Ala Ariz Calif Colo Conn Fla Ga Kan Ky Md Mich Minn Neb "
    "Nev Okla Tenn Va Vt Wis Wyo INC CORP LTD JR inc ltd ibid Ibid"
)
"""These keep their full stop, which may end the sentence as well."""

NUMBERED = word_set(
    "no nos nr fig figs tab vol vols ch chap sec sect eq eqs eqn ref refs art para pg pt op ex "
    "ver tel ext apt ste rm est ca rs stat reg "
    "rp kr tk sh fr jan feb mar apr jun jul aug sep sept oct nov dec"
)
"""In either case, abbreviations before a number."""

_LOWER_CASE_TITLES = word_set("dr prof st mt sgt capt lt")
# Abbreviations if the sentence plainly goes on.
_INNER = word_set(
    "oz lb lbs ft yd yds mi sq cu gal qt tsp tbsp hr hrs min mins sec secs yr yrs mo mos wk wks ms "
    "govt dept depts corp co bros jr sr ave blvd rd univ assn assoc asst mgr mgmt natl intl attn "
    "esp incl excl avg misc approx appt acct amt pkg qty eg ie ed eds pp resp spp sp var subsp "
    "qtd ff seq tues thurs thur fri sept"
)
_INNER_IF_CAPITALISED = word_set(
    "Mass Ill Pa La Mo Ore Wash Del Ind Miss Ark Mon Tue Wed Thu Sat Sun"
)
# The reporters, courts and codes of legal citations. No others are written so.
_CITED = word_set(
    "Cir Civ Crim Supp Ct Dist Proc Evid Stat Cong Sess Const Cal Tex Ariz Okla Wisc Commw Bankr "
    "Admin Regs Rptr Envtl Pp Cl Jur Litig Prac Cmty Cnty Cty Mfg Fin Indus Sys Servs Educ Hosp "
    "Ins Mut Auth Comm Div Bd Sch Cas Pet Resp Tr Aff Decl Compl Mem Mot Exh Subd Ltr Fla Crt"
)
# These are also words or names, so only another part of a citation may follow them.
_CITED_WORDS = word_set(
    "Fed Id App Ann Rev Reg Pub Sup Super Am Bus Ill Mass Pa La Mo Ore Or Wash Del Ind Miss Ark "
    "Ed Res Rec Doc Ex Op Br Art Sec So Mont Me Cert Corp Gen Lab Pen Tit Ch Cr Pac Att Med Acc "
    "id cert app supp cl amend subd tit ann rev reh aff"
)
_LONGEST_UNLISTED = 4


def always_keeps_stop(word: str) -> bool:
    return word in TRAILING or word in LEADING


def keeps_stop(word: str, following: str) -> bool:
    """Whether `word.` is an abbreviation or an initial. `following` is the next word or mark.

    >>> keeps_stop("No", "5"), keeps_stop("No", "We"), keeps_stop("oz", "of")
    (True, False, True)
    """
    if always_keeps_stop(word):
        return True
    if len(word) > 6 or not word.isalpha() or not following:
        return False
    lower, first = word.lower(), following[0]
    if first in ",;":
        return True
    if word in _CITED and not is_opener(following):
        return True
    if (word in _CITED or word in _CITED_WORDS) and _goes_on_with_citation(word, following):
        return True
    if len(word) == 1 and len(following) == 2 and following[1] == ".":  # I. M. Pei, 490 b. c.
        return True
    if len(word) == 1 and word.isupper():
        return word != "I" and (first.isalnum() or first in "§¶")
    if len(word) == 1 and word not in "aikux":  # those are words, or end a message
        return first.isdigit() or first.islower()
    if word in _LOWER_CASE_TITLES:
        return first.isalpha()
    listed = lower in _INNER or word in _INNER_IF_CAPITALISED
    if first.isdigit() or first in "§¶":
        return listed or lower in NUMBERED or (word.istitle() and _is_unknown(word))
    if following.islower():
        return listed or (_is_unknown(word) and word_kind(following) is not WordKind.OPENER)
    return lower in NUMBERED and word.istitle() and following[-1].isdigit()  # Fig. S1


def _goes_on_with_citation(word: str, following: str) -> bool:
    if word.islower():  # cert. denied, amend. XIV
        return word != "app" and (following in ("at", "denied", "granted") or _is_number(following))
    is_initial = following[-1] == "." and following[0].isupper()
    is_cited = following in _CITED or following in ("No", "Nos", "Code", "Laws", "Rule", "at")
    is_cited = is_cited or (
        following in _CITED_WORDS and following not in ("So", "Or", "Am", "Me", "Id")
    )
    return is_initial or is_cited or following[0].isdigit() or following[0] in "§¶("


def _is_number(token: str) -> bool:
    return token[0].isdigit() or token[0] in "§¶" or (len(token) > 1 and not token.strip("IVX"))


def _is_unknown(word: str) -> bool:
    short = len(word) <= _LONGEST_UNLISTED and word.isascii() and word[1:].islower()
    return short and word_kind(word) is None
