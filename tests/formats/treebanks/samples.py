"""A small file in each dialect, with the tree that it stands for and that tree's name."""

from typing import NamedTuple


class Sample(NamedTuple):
    text: str
    tree: str
    name: str | None = None


SAMPLES = {
    "penn": Sample(
        "( (S (NP-SBJ (JJ well-fed) (NNS sea-gulls)) (VP (VBP dive-bomb)) (. .)))\n",
        "(TOP (S (NP-SBJ (JJ well-fed) (NNS sea-gulls)) (VP (VBP dive-bomb)) (. .)))",
    ),
    "id-before-tree": Sample(
        "log-7\t(S (NP-SBJ (NNS Gulls))\n  (VP (VBP dive)))\n",
        "(TOP (S (NP-SBJ (NNS Gulls)) (VP (VBP dive))))",
        "log-7",
    ),
    "corpussearch": Sample(
        "/*\nchecked (twice\n*/\n"
        "( (METADATA (AUTHOR ANON:1900))\n"
        "  (IP-MAT (NP-SBJ *con*) (CODE {COM:unclear})\n"
        "          (VBDI sá-sjá)\n"
        "          (NP-OB1;{SHIP} (N-A skip$-skip) (D-A $ið-hinn) (CP-REL (WNP-1 0) (C 0)))\n"
        "          (PP (P í-í) (NP (NPR-D Ytri<dash/>Vík-vík) (NUM-D 0)))\n"
        "          (. .-.))\n"
        "  (ID LOG,1.7))\n",
        "(TOP (IP-MAT (VBDI sá) (NP-OB1 (N-A skip) (D-A ið)) "
        "(PP (P í) (NP (NPR-D Ytri-Vík) (NUM-D 0))) (. .)))",
        "LOG,1.7",
    ),
    "spmrl": Sample(
        "( (SENT (NP-SUJ (DET##lem=le|n=p## Les) (NC-HD##lem=île## îles)) "
        "(VN (V##lem=dormir## dorment)) (PONCT##lem=)## -RRB-)))\n",
        "(TOP (SENT (NP-SUJ (DET Les) (NC îles)) (VN (V dorment)) (PONCT -RRB-)))",
    ),
    "tag-word-lemma": Sample(
        "(\n  (S (sn.e-SUJ *0*)\n    (grup.verb (vmip3p0 Reman remar))\n"
        "    (sadv-CC (Fpa -Fpa- -Fpa-) (rg aquí aquí)) (Fp . .)))\n",
        "(TOP (S (grup.verb (vmip3p0 Reman)) (sadv-CC (Fpa -LRB-) (rg aquí)) (Fp .)))",
    ),
    "greynir": Sample(
        "( (META (ID-CORPUS 1a.2)\n        (ID-LOCAL log.psd,.7)\n        (COMMENT ))\n"
        "  (S0 (S-MAIN (NP-SUBJ (person_nf_kk Jón Páll (lemma Jón Páll)))\n"
        "              (grm \\( (lemma \\())\n"
        "              (VP (so_0_fh rær (lemma róa) (exp_seg rær))))))\n",
        "(TOP (S0 (S-MAIN (NP-SUBJ (person_nf_kk Jón) (person_nf_kk Páll)) (grm -LRB-) "
        "(VP (so_0_fh rær)))))",
        "log.psd,.7",
    ),
    "floresta": Sample(
        "#7 CP1-7 Os barcos (vão.\n"
        "(STA+fcl (SUBJ+np (>N+art Os) (H+n barcos)) (()\n"
        "  (P+vp- (MV+v-fin vão)) (N</ADVL[+1]+advp (H+adv já)) (.))\n",
        "(TOP (fcl-STA (np-SUBJ (art Os) (n barcos)) (-LRB- -LRB-) (vp-P (v-fin vão)) "
        "(advp-N</ADVL (adv já)) (. .)))",
    ),
    "bracketed-words": Sample(
        "k7\t(S (NP-SBJ (*)) (VP (VB\t(melihat)) (SBAR (0) (NP (CD (0)) (NN (kapal laut))))))\n",
        "(TOP (S (VP (VB melihat) (SBAR (NP (CD 0) (NN kapal) (NN laut))))))",
        "k7",
    ),
    "conll-2012": Sample(
        "#begin document (log/1); part 000\n"
        "log/1 0 0 Gulls NNS (TOP(S(NP*) - - - Ann * (1)\n"
        "log/1 0 1 dive  VBP (VP*) dive 01 - Ann * -\n"
        "log/1 0 2 /.    .   *)) - - - Ann * -\n\n#end document\n",
        "(TOP (S (NP (NNS Gulls)) (VP (VBP dive)) (. .)))",
    ),
    "negra": Sample(
        "#FORMAT 3\n#BOT EDITOR\n1\tab\tA B C D E\n#EOT EDITOR\n"
        "#BOS 7 1 0 1 %% checked\n"
        "Möwen\t\tNN\t--\tOA\t500\n"
        "hat\t\tVAFIN\t--\tHD\t501\n"
        "(\t\t$(\t--\t--\t0\n"
        "er\t\tPPER\t--\tSB\t501\tSB\t500\n"
        "gezählt\tVVPP\t--\tHD\t500\n"
        ".\t\t$.\t--\t--\t0\n"
        "#500\t\tVP\t--\tOC\t501\n"
        "#501\t\tS\t--\t--\t0\n"
        "#EOS 7\n",
        "(TOP (S (NN Möwen) (VAFIN hat) ($-LRB- -LRB-) (PPER er) (VP-OC (VVPP gezählt))) ($. .))",
        "7",
    ),
    "negra-penn": Sample(
        "( (S (NN-SB Möwen) (VVFIN-HD fliegen) (VP-OC (*T1* -))\n"
        "     ($*LRB* *LRB*) (ADV-MO oft) ($*LRB* *RRB*) ($*LRB* -)))\n",
        "(TOP (S (NN-SB Möwen) (VVFIN-HD fliegen) ($*LRB* -LRB-) (ADV-MO oft) ($*LRB* -RRB-) "
        "($*LRB* -)))",
    ),
    "tiger-xml": Sample(
        '<?xml version="1.0"?>\n<corpus><body><!-- <s id="old"> -->\n'
        '<s id="s7"><graph root="r"><terminals>\n'
        '<t id="a" word="Möwen" pos="NN"/><t id="b" word="hat" pos="VAFIN"/>\n'
        '<t id="c" word="A&amp;B" pos="NE"/><t id="d" word="gezählt" pos="VVPP"/>\n'
        '<t id="e" word="." pos="$."/></terminals><nonterminals>\n'
        '<nt id="v" cat="VP"><edge label="OA" idref="a"/><edge label="HD" idref="d"/></nt>\n'
        '<nt id="s" cat="R-SIMPX"><edge label="HD" idref="b"/><edge label="SB" idref="c"/>\n'
        '<edge label="OC" idref="v"/></nt>\n'
        '<nt id="r" cat="VROOT"><edge label="--" idref="s"/><edge label="--" idref="e"/></nt>\n'
        "</nonterminals></graph></s>\n</body></corpus>\n",
        "(TOP (R_SIMPX (NN Möwen) (VAFIN hat) (NE A&B) (VP-OC (VVPP gezählt))) ($. .))",
        "s7",
    ),
    "alpino": Sample(
        '<?xml version="1.0"?>\n<alpino_ds version="1.3">\n<node cat="top" rel="top">\n'
        '<node begin="4" word="." lemma="." postag="LET()" rel="--"/>\n'
        '<node cat="smain" rel="--">\n'
        '<node begin="2" word="hij" lemma="hij" postag="VNW(pers,pron)" rel="su" index="1"/>\n'
        '<node begin="1" word="heeft" lemma="hebben" postag="WW(pv,tgw,met-t)" rel="hd"/>\n'
        '<node cat="ppart" rel="vc"><node index="1" rel="su"/>\n'
        '<node begin="0" word="Meeuwen" lemma="meeuw" pos="noun" rel="obj1"/>\n'
        '<node begin="3" word="geteld" lemma="tellen" postag="WW(vd)" rel="hd"/></node>\n'
        '</node></node>\n<sentence sentid="7">Meeuwen heeft hij geteld .</sentence>\n'
        "</alpino_ds>\n",
        "(TOP (smain (noun Meeuwen) (WW_pv_tgw_met-t heeft) (VNW_pers_pron hij) "
        "(ppart-vc (WW_vd geteld))) (LET .))",
        "7",
    ),
    "ancora": Sample(
        '<?xml version="1.0"?><article lng="es">\n<sentence>\n<sn elliptic="yes" func="suj"/>\n'
        '<grup.verb><v lem="remar" pos="vmip3p0" wd="Reman"/></grup.verb>\n'
        '<sp func="cc"><prep><s lem="junto_a" pos="sps00" wd="junto_a"/></prep>\n'
        '<sn><grup.nom><z lem="2" wd="2"/><n lem="isla" pos="ncfp000" wd="islas"/></grup.nom>\n'
        '</sn></sp><f lem="." pos="fp" wd="."/>\n</sentence>\n</article>\n',
        "(TOP (sentence (grup.verb (vmip3p0 Reman)) (sp-cc (prep (sps00 junto_a)) "
        "(sn (grup.nom (z 2) (ncfp000 islas)))) (fp .)))",
    ),
    "discbracket": Sample(
        "(ROOT (S (VP (RP 4=off) (VB 0=Cast)) (NP (DT 1=the) (NN 3=line))) (Q 2=#LRB#))\ta note\n",
        "(TOP (S (VP (VB Cast)) (NP (DT the) (Q -LRB-) (NN line)) (RP off)))",
    ),
}
