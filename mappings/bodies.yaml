# The targets that labels name. Names are compared in upper case, with every
# run of other characters than letters and digits taken as one space.
#
# The two tables are text, one body a row, because YAML mappings of this size
# take longer to decode than a small volume takes to convert. A minor planet
# also answers to "433 EROS", "ASTEROID 433" and "ASTEROID EROS".

# The bodies with a coordinate system in IAU 2015. Radii are in metres, from
# the report of the IAU Working Group on Cartographic Coordinates and Rotational
# Elements for 2015 (doi:10.1007/s10569-017-9805-5), as PROJ's database has them.
# name | class | minor planet number | NAIF id | radius | polar radius | other spellings
iau_2015: |
  Sun                       | star         |        | 10      | 695700000    |           | SOL, THE SUN
  Mercury                   | planet       |        | 199     | 2440530      | 2438260   |
  Venus                     | planet       |        | 299     | 6051800      |           |
  Moon                      | satellite    |        | 301     | 1737400      |           | THE MOON, LUNA, EARTH MOON, EARTH S MOON
  Earth                     | planet       |        | 399     | 6378136.6    | 6356751.9 |
  Phobos                    | satellite    |        | 401     | 11080        |           |
  Deimos                    | satellite    |        | 402     | 6200         |           |
  Mars                      | planet       |        | 499     | 3396190      | 3376200   |
  Io                        | satellite    |        | 501     | 1821490      |           |
  Europa                    | satellite    |        | 502     | 1560800      |           |
  Ganymede                  | satellite    |        | 503     | 2631200      |           |
  Callisto                  | satellite    |        | 504     | 2410300      |           |
  Amalthea                  | satellite    |        | 505     | 83500        |           |
  Himalia                   | satellite    |        | 506     | 85000        |           |
  Elara                     | satellite    |        | 507     | 40000        |           |
  Pasiphae                  | satellite    |        | 508     | 18000        |           |
  Sinope                    | satellite    |        | 509     | 14000        |           |
  Lysithea                  | satellite    |        | 510     | 12000        |           |
  Carme                     | satellite    |        | 511     | 15000        |           |
  Ananke                    | satellite    |        | 512     | 10000        |           |
  Leda                      | satellite    |        | 513     | 5000         |           |
  Thebe                     | satellite    |        | 514     | 49300        |           |
  Adrastea                  | satellite    |        | 515     | 8200         |           |
  Metis                     | satellite    |        | 516     | 21500        |           |
  Jupiter                   | planet       |        | 599     | 71492000     | 66854000  |
  Mimas                     | satellite    |        | 601     | 198200       |           |
  Enceladus                 | satellite    |        | 602     | 252100       |           | ENCELADU
  Tethys                    | satellite    |        | 603     | 531000       |           |
  Dione                     | satellite    |        | 604     | 561400       |           |
  Rhea                      | satellite    |        | 605     | 763500       |           |
  Titan                     | satellite    |        | 606     | 2575000      |           |
  Hyperion                  | satellite    |        | 607     | 135000       |           |
  Iapetus                   | satellite    |        | 608     | 745700       | 712100    | JAPETUS
  Phoebe                    | satellite    |        | 609     | 106500       |           |
  Janus                     | satellite    |        | 610     | 89200        |           |
  Epimetheus                | satellite    |        | 611     | 58200        |           | EPIMETHE
  Helene                    | satellite    |        | 612     | 18000        |           | DIONE B
  Telesto                   | satellite    |        | 613     | 12400        |           |
  Calypso                   | satellite    |        | 614     | 9600         |           |
  Atlas                     | satellite    |        | 615     | 15100        |           |
  Prometheus                | satellite    |        | 616     | 43100        |           | PROMETHE
  Pandora                   | satellite    |        | 617     | 40600        |           |
  Pan                       | satellite    |        | 618     | 14000        |           |
  Methone                   | satellite    |        | 632     | 1450         |           |
  Pallene                   | satellite    |        | 633     | 2230         |           |
  Polydeuces                | satellite    |        | 634     | 1300         |           |
  Daphnis                   | satellite    |        | 635     | 3800         |           |
  Anthe                     | satellite    |        | 649     | 500          |           |
  Aegaeon                   | satellite    |        | 653     | 330          |           |
  Saturn                    | planet       |        | 699     | 60268000     | 54364000  |
  Ariel                     | satellite    |        | 701     | 578900       |           |
  Umbriel                   | satellite    |        | 702     | 584700       |           |
  Titania                   | satellite    |        | 703     | 788900       |           |
  Oberon                    | satellite    |        | 704     | 761400       |           |
  Miranda                   | satellite    |        | 705     | 235800       |           |
  Cordelia                  | satellite    |        | 706     | 13000        |           |
  Ophelia                   | satellite    |        | 707     | 15000        |           |
  Bianca                    | satellite    |        | 708     | 21000        |           |
  Cressida                  | satellite    |        | 709     | 31000        |           |
  Desdemona                 | satellite    |        | 710     | 27000        |           |
  Juliet                    | satellite    |        | 711     | 42000        |           |
  Portia                    | satellite    |        | 712     | 54000        |           |
  Rosalind                  | satellite    |        | 713     | 27000        |           |
  Belinda                   | satellite    |        | 714     | 33000        |           |
  Puck                      | satellite    |        | 715     | 77000        |           |
  Uranus                    | planet       |        | 799     | 25559000     | 24973000  |
  Triton                    | satellite    |        | 801     | 1352600      |           |
  Nereid                    | satellite    |        | 802     | 170000       |           |
  Naiad                     | satellite    |        | 803     | 29000        |           |
  Thalassa                  | satellite    |        | 804     | 40000        |           |
  Despina                   | satellite    |        | 805     | 74000        |           |
  Galatea                   | satellite    |        | 806     | 79000        |           |
  Larissa                   | satellite    |        | 807     | 96000        | 89000     |
  Proteus                   | satellite    |        | 808     | 208000       |           |
  Neptune                   | planet       |        | 899     | 24764000     | 24341000  |
  Charon                    | satellite    |        | 901     | 606000       |           |
  Pluto                     | dwarf_planet | 134340 | 999     | 1188300      |           |
  19P/Borrelly              | comet        |        | 1000005 | 4220         |           | BORRELLY, 19P
  67P/Churyumov-Gerasimenko | comet        |        | 1000012 | 1650         |           | CHURYUMOV-GERASIMENKO, 67P, 67P/C-G, 67P/CG
  1P/Halley                 | comet        |        | 1000036 | 8000         | 4000      | HALLEY, 1P
  103P/Hartley 2            | comet        |        | 1000041 | 580          |           | HARTLEY 2, 103P
  9P/Tempel 1               | comet        |        | 1000093 | 3000         |           | TEMPEL 1, 9P
  81P/Wild 2                | comet        |        | 1000107 | 1975         |           | WILD 2, 81P
  Ceres                     | dwarf_planet | 1      | 2000001 | 487300       | 446000    |
  Vesta                     | asteroid     | 4      | 2000004 | 255000       |           |
  Psyche                    | asteroid     | 16     | 2000016 | 113000       |           |
  Lutetia                   | asteroid     | 21     | 2000021 | 52500        |           |
  52 Europa                 | asteroid     | 52     | 2000052 | 157500       |           |
  Kleopatra                 | asteroid     | 216    | 2000216 | 65333.333333 |           |
  Mathilde                  | asteroid     | 253    | 2000253 | 26500        |           |
  Eros                      | asteroid     | 433    | 2000433 | 17000        | 5500      |
  Davida                    | asteroid     | 511    | 2000511 | 150000       |           |
  Steins                    | asteroid     | 2867   | 2002867 | 2700         |           |
  Toutatis                  | asteroid     | 4179   | 2004179 | 1331.666667  |           |
  Itokawa                   | asteroid     | 25143  | 2025143 | 173          |           |
  Ida                       | asteroid     | 243    | 2431010 | 15650        |           |
  Gaspra                    | asteroid     | 951    | 9511010 | 6100         |           |

# Bodies without one. An asteroid that shares a moon's name keeps its number.
# name | class | minor planet number | other spellings
others: |
  Pallas                       | asteroid     | 2      |
  Juno                         | asteroid     | 3      |
  Hygiea                       | asteroid     | 10     |
  Eurybates                    | asteroid     | 3548   |
  Patroclus                    | asteroid     | 617    |
  Leucus                       | asteroid     | 11351  |
  Polymele                     | asteroid     | 15094  |
  Orus                         | asteroid     | 21900  |
  Masursky                     | asteroid     | 2685   |
  Annefrank                    | asteroid     | 5535   |
  Braille                      | asteroid     | 9969   |
  Donaldjohanson               | asteroid     | 52246  |
  Didymos                      | asteroid     | 65803  |
  Apophis                      | asteroid     | 99942  |
  Phaethon                     | asteroid     | 3200   |
  Dinkinesh                    | asteroid     | 152830 |
  Quaoar                       | asteroid     | 50000  |
  Bennu                        | asteroid     | 101955 | 1999 RQ36
  Ryugu                        | asteroid     | 162173 | 1999 JU3
  Arrokoth                     | asteroid     | 486958 | 2014 MU69, 486958 2014 MU69, MU69, ULTIMA THULE
  9 Metis                      | asteroid     | 9      |
  38 Leda                      | asteroid     | 38     |
  55 Pandora                   | asteroid     | 55     |
  85 Io                        | asteroid     | 85     |
  106 Dione                    | asteroid     | 106    |
  113 Amalthea                 | asteroid     | 113    |
  171 Ophelia                  | asteroid     | 171    |
  218 Bianca                   | asteroid     | 218    |
  577 Rhea                     | asteroid     | 577    |
  593 Titania                  | asteroid     | 593    |
  666 Desdemona                | asteroid     | 666    |
  1162 Larissa                 | asteroid     | 1162   |
  1809 Prometheus              | asteroid     | 1809   |
  1810 Epimetheus              | asteroid     | 1810   |
  4450 Pan                     | asteroid     | 4450   |
  Eris                         | dwarf_planet | 136199 |
  Haumea                       | dwarf_planet | 136108 |
  Makemake                     | dwarf_planet | 136472 |
  Dactyl                       | satellite    |        |
  Dimorphos                    | satellite    |        |
  Nix                          | satellite    |        |
  Hydra                        | satellite    |        |
  Kerberos                     | satellite    |        |
  Styx                         | satellite    |        |
  Albiorix                     | satellite    |        |
  Kiviuq                       | satellite    |        |
  Ijiraq                       | satellite    |        |
  Paaliaq                      | satellite    |        |
  Siarnaq                      | satellite    |        |
  Tarvos                       | satellite    |        |
  Ymir                         | satellite    |        |
  Callirrhoe                   | satellite    |        |
  Caliban                      | satellite    |        |
  Sycorax                      | satellite    |        |
  Perdita                      | satellite    |        |
  Mab                          | satellite    |        |
  Cupid                        | satellite    |        |
  Hippocamp                    | satellite    |        |
  21P/Giacobini-Zinner         | comet        |        | GIACOBINI-ZINNER, 21P
  26P/Grigg-Skjellerup         | comet        |        | GRIGG-SKJELLERUP, 26P
  2P/Encke                     | comet        |        | ENCKE, 2P
  D/1993 F2 (Shoemaker-Levy 9) | comet        |        | SL9, SHOEMAKER-LEVY 9
  C/1995 O1 (Hale-Bopp)        | comet        |        | HALE-BOPP
  C/1996 B2 (Hyakutake)        | comet        |        | HYAKUTAKE
  C/2013 A1 (Siding Spring)    | comet        |        | SIDING SPRING

# How fast bodies that spacecraft have orbited turn, in degrees a day: the rate of
# the prime meridian in the same report. Earth's is that of the report for 2009.
rotation:
  Mercury: 6.1385108
  Venus: -1.4813688
  Earth: 360.9856235
  Moon: 13.17635815
  Mars: 350.891982443297
  Ceres: 952.1532
  Vesta: 1617.3329428
  Jupiter: 870.536
  Europa: 101.3747235
  Ganymede: 50.3176081
  Callisto: 21.5710715
  Saturn: 810.7939024
  Titan: 22.5769768

# What labels put round a name. The group is looked up, and must be a body of
# one of the classes: so P/ATLAS is not the moon.
decorations:
  - pattern: '(?:[EMJSUNP] ?\d{1,2}|(?:[MJSUNP]|MARS|JUPITER|SATURN|URANUS|NEPTUNE|PLUTO) [IVXL]+|134340 PLUTO [IV]+) (.+)'
    classes: [satellite] # J2 EUROPA, SATURN VI TITAN
  - pattern: '(?:COMET )?(\d+P)(?: .*)?'
    classes: [comet] # 9P/TEMPEL 1 (1867 G1)
  - pattern: '(?:COMET )?(?:[PCD] )?(.+?)(?: \d{4} [A-Z]\d+)?'
    classes: [comet] # P/HALLEY, C/HALE-BOPP (1995 O1)
  - pattern: '(?:ASTEROID )?(\d+ .+?)(?: \d{4} [A-Z]{2}\d*)?'
    classes: [asteroid, dwarf_planet] # ASTEROID 486958 ARROKOTH (2014 MU69)

# Every other target keeps its name. Its kind comes from the first rule whose
# `certain` matches the name, else from TARGET_TYPE, else from `likely`.
# Rings and tori have no class in STAC's vocabulary.
kinds:
  - ring: true
    no_surface: true
    types: [RING, RINGS, PLANETARY RING]
    certain: >-
      (.* )?(JUPITER|SATURN|URANUS|NEPTUNE|[JSUN])?[A-G]?RINGS?( (PLANE|SYSTEM|ARCS?|[A-G]))?|(.* )?RINGLETS?|
      RINGS? (OF )?(JUPITER|SATURN|URANUS|NEPTUNE)|
      (SATURN )?(CASSINI|ROCHE|ENCKE|KEELER|MAXWELL|HUYGENS|COLOMBO) (DIVISION|GAP)
  - no_surface: true
    types: [PLANETARY SYSTEM, PLASMA CLOUD, MAGNETIC FIELD]
    certain: '.* TORUS|(.* )?SYSTEM|(.* )?MAGNETOSPHERE'
  - class: calibration
    no_surface: true
    types: [CALIBRATION, CALIBRATOR, CALIBRATION FIELD, REFERENCE, EQUIPMENT, LAMP]
    certain: >-
      (.* )?(CAL|CALIB|CALIBRATION|CALIMG|CALTARGET|LAMPS?|STIM)( .*)?|CHECKOUT|DARK|BIAS|FLAT( FIELD)?|
      DARK (CURRENT|FRAME)|PLAQUE|PCT|RCT|SCAT(TERED)? LIGHT|STRAY LIGHT|TEST( .*)?|NON SCIENCE?|MAINTENANCE
  - class: sky
    no_surface: true
    types: [SKY, GALAXY, NEBULA, PLANETARY NEBULA, OPEN CLUSTER, GLOBULAR CLUSTER, STAR CLUSTER]
    certain: '(.* )?SKY|((DEEP|DARK|COLD) )?SPACE|STAR ?FIELD|MILKY WAY|PLEIADES|ORION|(NGC|IC) ?\d+'
    likely: >-
      (M|MESSIER|MELOTTE|COLLINDER|TRUMPLER) ?\d+|.* (NEBULA|GALAXY|CLUSTER)|HYADES|PRAESEPE|BEEHIVE|
      47 TUC(ANAE)?|OMEGA CEN(TAURI)?|30 DOR(ADUS)?|[LS]MC|.*MAGELLANIC CLOUDS?
  - class: interplanetary_medium
    no_surface: true
    types: [DUST, PLASMA STREAM, METEOROID STREAM, METEOROID]
    certain: 'SOLAR WIND|(.* )?DUST|INTER(PLANETARY|STELLAR)( .*)?|ZODIACAL LIGHT|HELIOSPHERE|IPM|IPH'
  - class: star
    no_surface: true
    types: [STAR, SUN]
    certain: >-
      STARS?|VEGA|SIRIUS|CANOPUS|ARCTURUS|SPICA|ALDEBARAN|BETELGEUSE|FOMALHAUT|ACHERNAR|CAPELLA|RIGEL|
      ANTARES|REGULUS|PROCYON|ALTAIR|CANOPO|POLARIS|DENEB|POLLUX|BELLATRIX|ALGENIB|ALNILAM|SHAULA|NUNKI
    # A catalogue's number, or a constellation after Flamsteed's number, a Greek letter or a variable's letters.
    likely: >-
      (HD|HR|HIP|SAO|BD|CD|TYC|GJ|GLIESE|IRC|HYADES|2MASS|WASP) ?J?\d.*|STAR .*|
      (ALPHA|ALP|ALF|BETA?|GAMMA|GAM|DELTA|DEL|EPSILON|EPS|ZETA?|ETA|THETA|KAPPA|LAMBDA|SIGMA|TAU) [A-Z]+|
      ((\d\d?|1[0-4]\d|[A-Z]{1,2}|V\d{3,4}) |
      (ALP(HA)?|ALF|BETA?|GAM(MA)?|DEL(TA)?|EPS(ILON)?|ZETA?|ETA|THE(TA)?|TET|IOTA?|KAP(PA)?|LAM(BDA)?|MU|NU|XI|KSI|
      OMI(CRON)?|PI|RHO|SIG(MA)?|TAU|UPS(ILON)?|PHI|CHI|PSI|OME(GA)?) ?(\d ?)?)(AND|
      ANDROMEDAE|ANT|ANTLIAE|APS|APODIS|AQR|AQUARII|AQL|AQUILAE|ARA|ARAE|ARI|ARIETIS|AUR|AURIGAE|BOO|BOOTIS|CAE|
      CAELI|CAM|CAMELOPARDALIS|CNC|CANCRI|CVN|CANUM VENATICORUM|CMA|CANIS MAJORIS|CMI|CANIS MINORIS|CAP|CAPRICORNI|CAR|CARINAE|
      CAS|CASSIOPEIAE|CEN|CENTAURI|CEP|CEPHEI|CET|CETI|CHA|CHAMAELEONTIS|CIR|CIRCINI|COL|COLUMBAE|COM|COMAE( BERENICES)?|CRA|
      CORONAE AUSTRALIS|CRB|CORONAE BOREALIS|CRV|CORVI|CRT|CRATERIS|CRU|CRUCIS|CYG|CYGNI|DEL|DELPHINI|DOR|DORADUS|DRA|
      DRACONIS|EQU|EQUULEI|ERI|ERIDANI|FOR|FORNACIS|GEM|GEMINORUM|GRU|GRUIS|HER|HERCULIS|HOR|HOROLOGII|HYA|HYDRAE|HYI|
      HYDRI|IND|INDI|LAC|LACERTAE|LEO|LEONIS|LMI|LEONIS MINORIS|LEP|LEPORIS|LIB|LIBRAE|LUP|LUPI|LYN|LYNCIS|LYR|LYRAE|MEN|
      MENSAE|MIC|MICROSCOPII|MON|MONOCEROTIS|MUS|MUSCAE|NOR|NORMAE|OCT|OCTANTIS|OPH|OPHIUCHI|ORI|ORIONIS|PAV|PAVONIS|PEG|
      PEGASI|PER|PERSEI|PHE|PHOENICIS|PIC|PICTORIS|PSC|PISCIUM|PSA|PISCIS AUSTRINI|PUP|PUPPIS|PYX|PYXIDIS|RET|RETICULI|SGE|
      SAGITTAE|SGR|SAGITTARII|SCO|SCORPII|SCL|SCULPTORIS|SCT|SCUTI|SER|SERPENTIS|SEX|SEXTANTIS|TAU|TAURI|TEL|TELESCOPII|TRI|
      TRIANGULI|TRA|TRIANGULI AUSTRALIS|TUC|TUCANAE|UMA|URSAE MAJORIS|UMI|URSAE MINORIS|VEL|VELORUM|VIR|VIRGINIS|VOL|VOLANTIS|
      VUL|VULPECULAE)( ?[A-C])?
  - class: spacecraft
    no_surface: true
    types: [SPACECRAFT]
    certain: 'SPACECRAFT( .*)?'
  - class: sample
    no_surface: true
    types: [METEORITE, SAMPLE, TERRESTRIAL SAMPLE, LUNAR SAMPLE, SYNTHETIC SAMPLE, LABORATORY ANALOG]
    likely: '(.* )?(METEORITES?|SAMPLES?)'
  - class: comet
    types: [COMET]
    likely: 'COMETS?( .*)?|\d+[PDI]( .*)?|[PCD] (.* )?\d{4} [A-Z]{1,2}\d+( .*)?'
  - class: satellite
    types: [SATELLITE, MOON]
    likely: 'SATELLITES?|S \d{4} [JSUNP] ?\d+|[JSUN]\d{1,2} [A-Z]+'
  - class: asteroid
    types: [ASTEROID, CENTAUR, TRANS NEPTUNIAN OBJ, TRANS NEPTUNIAN OBJECT, TNO, KBO]
    likely: 'ASTEROIDS?( .*)?|\d+ (\d{4} )?\pL.*'
  - {class: dwarf_planet, types: [DWARF PLANET]}
  - {class: planet, types: [PLANET]}
  - {class: exoplanet, no_surface: true, types: [EXOPLANET, EXOPLANET SYSTEM]}
