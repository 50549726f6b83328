"""What the words of a sheet may mean, in English, Spanish and Portuguese.

A word is only a hint. Units and values outweigh it, and no sheet is misread for a word that is not here.
"""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache


class WordSense(Enum):
    """What a word of a heading, a title or a label may mean. One word may have several senses."""

    FLOW = auto()
    VOLUME = auto()
    WEIGHT = auto()
    CATCH = auto()
    TARE = auto()
    GROSS = auto()
    NET = auto()
    TARED = auto()  # The tare was taken off already.
    CONTAINER = auto()
    TIME = auto()
    PRESSURE = auto()
    PERHAPS_PRESSURE = auto()
    TEMPERATURE = auto()
    NOMINAL = auto()  # A value that was not measured, such as a design flow.
    ASIDE = auto()  # Something else that evaluators note, such as the pH or the time of flushing.
    REMARK = auto()

    EMITTER = auto()
    SERIAL = auto()  # A running number.
    PLACE = auto()
    DISTANCE = auto()
    PLANT = auto()
    LATERAL = auto()
    REPEAT = auto()
    DIRECTION = auto()
    RISING = auto()
    FALLING = auto()
    BLOCK = auto()
    TREATMENT = auto()
    TRIAL = auto()
    DATE = auto()
    AGE = auto()
    BEFORE_OR_AFTER = auto()
    CONTINUED = auto()

    START = auto()
    MIDDLE = auto()
    END = auto()
    ORDINAL = auto()
    FRACTION = auto()

    MEAN = auto()
    SUM = auto()
    STATISTIC = auto()

    ALONG = auto()  # The "on" of "Position on the lateral".
    FILLER = auto()  # A word that says nothing, such as "of".
    UNKNOWN = auto()


# A word that ends in * stands for every word that begins so.
_WORDS = {
    WordSense.FLOW: (
        "flow flows flowrate discharge* rate output q qi caudal* gasto* descarga* vazao vazoes flujo"
    ),
    WordSense.VOLUME: "volum* vol v",
    WordSense.WEIGHT: "weigh* wt mass peso pesos pesada masa massa",
    WordSense.CATCH: (
        "catch* caught collect* afor* recog* recolec* colect* colet* capta* captur* reading* lectura* "
        "leitura* measurement* medicion* medida* medicao medicoes sampl* muestr* amostra* toma"
    ),
    WordSense.TARE: "tare tara empty vacio vacia vazio vazia dry seco",
    WordSense.GROSS: "gross bruto bruta full filled lleno llena cheio cheia wet",
    WordSense.NET: "net neto neta liquido liquida water agua",
    WordSense.TARED: "tared zeroed subtracted deducted tarad* destarad* descontad* restad* subtraid*",
    WordSense.CONTAINER: (
        "container* cup cups can cans cylinder beaker bottle jar bucket fixed known recipiente* probeta* "
        "proveta* vaso vasos envase* frasco* botella* bote balde copo fijo fixo conocido collector* "
        "colector* coletor*"
    ),
    WordSense.TIME: "time times duration t tiempo tiempos duracion tempo tempos duracao stopwatch cronometr*",
    WordSense.PRESSURE: "pressure* presion* pressao pressoes manometr*",
    WordSense.PERHAPS_PRESSURE: "p h head carga altura",
    WordSense.TEMPERATURE: "temp temperatur*",
    WordSense.NOMINAL: (
        "design nominal rated theor* expected catalog* manufacturer target predicted corrected adjusted "
        "diseno teoric* esperad* fabricante corregid* ajustad* corrigid* projeto estimad* estimated fitted "
        "set setpoint consigna fijada"
    ),
    WordSense.ASIDE: (
        "ph ec ce conductiv* turbid* elevation cota slope pendiente declividade length longitud comprimento "
        "spacing espaciamiento separacion espacamento diamet* area superficie wind viento irrigation riego "
        "irrigacao flush* lavado lavagem stabili* estabili* wait* espera interval* operation operacion "
        "funcionamiento frequency frecuencia warm* advance avance avanco purg* ln log"
    ),
    WordSense.REMARK: "note notes nota notas remark* comment* comentario* obs observation* observac*",
    WordSense.EMITTER: (
        "emitter* dripper* outlet* nozzle* e emisor* gotero* emissor* gotejador* cup vaso can collector* "
        "colector* coletor*"
    ),
    WordSense.SERIAL: "id n no nr nro num number numero # item",
    WordSense.PLACE: (
        "pos position* posicion* posicao place location ubicacion localizacao point punto ponto x y"
    ),
    WordSense.DISTANCE: "distance dist distancia",
    WordSense.PLANT: "plant plants planta plantas tree arbol arvore vine cepa",
    WordSense.LATERAL: (
        "lateral* laterais lat l hose* line lines row tape manguera* linea* cinta* fila hilera* mangueira* "
        "linha* ramal* dripline portagoteros regante* surco bed cama camas canteiro*"
    ),
    WordSense.REPEAT: (
        "repeat* repetition* replicat* rep reps r run repeticion* replica* repeticao repeticoes"
    ),
    WordSense.DIRECTION: "direction direccion sentido direcao",
    WordSense.RISING: (
        "rising up increasing ascending subida ascendente creciente crescente ascenso ida subiendo "
        "loading forward upward* ↑ ⬆ ▲ ↗"
    ),
    WordSense.FALLING: (
        "falling down decreasing descending bajada descida descendente decreciente decrescente descenso "
        "vuelta bajando regreso volta unloading backward* downward* ↓ ⬇ ▼ ↘"
    ),
    WordSense.BLOCK: (
        "block bloque bloco subunit subunidad* sector setor valve valvula zone zona plot parcela lote "
        "modulo turno cuartel talhao"
    ),
    WordSense.TREATMENT: (
        "treatment* tratamiento* tratamento* model modelo brand marca control testigo testemunha"
    ),
    WordSense.TRIAL: "trial test ensayo prueba ensaio teste evaluation evaluacion avaliacao",
    WordSense.DATE: "date fecha data",
    WordSense.AGE: "hours horas day days dia dias week* semana* month* mes meses year ano",
    WordSense.BEFORE_OR_AFTER: "before after antes despues depois apos new used nuevo usado novo",
    WordSense.CONTINUED: "cont continu* page pagina hoja folha",
    WordSense.START: (
        "first start beginning initial inlet near head primer primero primera inicio inicial principio "
        "comienzo entrada cabecera cabeza primeiro primeira comeco"
    ),
    WordSense.MIDDLE: "middle mid centre center half mitad medio media centro central meio intermedi*",
    WordSense.END: "last end far closed tail distal ultimo ultima final fin cola extremo fim",
    WordSense.ORDINAL: (
        "second third fourth segundo segunda tercer tercero tercera cuarto cuarta terceiro terceira"
    ),
    WordSense.FRACTION: "thirds tercio tercios terco tercos",
    WordSense.MEAN: "mean means average* avg promedio* prom media medio medias medios",
    WordSense.SUM: "total totals totales sum suma sumatoria soma subtotal",
    WordSense.STATISTIC: (
        "median mediana min minim* max maxim* sd std stdev deviation desviacion desv desvio variance "
        "varianza variancia cv cu cuc cud du ud eu ue uniformi* coef* range rango count summary resumen "
        "resumo statistic* estadistic*"
    ),
    WordSense.ALONG: "on along en sobre na",
    WordSense.FILLER: (
        "of in the per for each at de del do da em por para cada a o el la los las measured medido observed "
        "observado fill filling to llenado llenar enchimento encher durante during st nd rd th ro ra er one "
        "two un dos um dois all values valores datos unit units unidad unidades"
    ),
}

WATER = frozenset({WordSense.FLOW, WordSense.VOLUME, WordSense.WEIGHT})
SUMMARY = frozenset({WordSense.MEAN, WordSense.SUM, WordSense.STATISTIC})
POSITION = frozenset(
    {WordSense.START, WordSense.MIDDLE, WordSense.END, WordSense.ORDINAL, WordSense.FRACTION}
)
# These name the replicates of an experiment. A "zone" or a "sector" may be a stretch of one lateral.
PLOTS = frozenset({"block", "bloque", "bloco", "plot", "parcela"})
# These name one treatment. Unlike "Treatment", they head its catches and no labels.
CONTROLS = frozenset({"control", "testigo", "testemunha"})

_DIVISOR = r"(?:[mdc]?l|lit(?:re|er|ro)|h|hr|hour|hora|ha|d|day|d[ií]a|week|semana|s|min|c?m[23²³]?|kg)"
# These match the "/L" of "mg/L", the "L-1" of "mg L-1", and the whole of "L/ha" and "t/ha".
_PARTS_OF_A_RATE = re.compile(
    rf"(?i)(?:\b[lt]|(?<=[^\W\d_])|(?<=[^\W\d_]\d))(?: ?/ ?| per | por ){_DIVISOR}(?![^\W_])"
    rf"|(?:\b[lt]|(?<=[glq]))[ ·.]{_DIVISOR}\^?[-−⁻][1¹](?!\d)"
    r"|(?<=\b[mµu]g)_l\b|(?<=_[mµu]g)_l\b"
)
_WORD = re.compile(r"\d+/\d+|[^\W\d_]+|[#↑⬆▲↗↓⬇▼↘]")
_LONGEST_TEXT = 200  # characters
_SHORTEST_PREFIX = 4  # letters


def _senses_by_word() -> dict[str, frozenset[WordSense]]:
    index: dict[str, frozenset[WordSense]] = {}
    for sense, listed in _WORDS.items():
        for word in listed.split():
            index[word] = index.get(word, frozenset()) | {sense}
    return index


_SENSES = _senses_by_word()


def plain(text: str) -> str:
    """Return text in lower case and without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return unaccented.replace("\N{FRACTION SLASH}", "/")


def without_rates(text: str) -> str:
    """Return a text without those letters of a unit that could pass for a lateral, a head or a time.

    >>> without_rates("Iron (mg/L)"), without_rates("Iron, mg L-1"), without_rates("Acid (L/ha)")
    ('Iron (mg)', 'Iron, mg', 'Acid ()')
    """
    return _PARTS_OF_A_RATE.sub("", text)


def words(text: str) -> list[str]:
    """Return the words and the fractions of a text, without its other numbers."""
    return _WORD.findall(plain(text[:_LONGEST_TEXT]))


@lru_cache(4096)
def _senses_of_word(word: str) -> frozenset[WordSense]:
    if "/" in word:
        return frozenset({WordSense.FRACTION})
    if word in _SENSES:
        return _SENSES[word]
    for length in reversed(range(_SHORTEST_PREFIX, len(word) + 1)):
        if found := _SENSES.get(word[:length] + "*"):
            return found
    return frozenset({WordSense.UNKNOWN})


@lru_cache(4096)
def senses(text: str) -> frozenset[WordSense]:
    """Return all that the words of a text may mean.

    >>> senses("Volumen de gotero") == {WordSense.VOLUME, WordSense.EMITTER}
    True
    """
    found: set[WordSense] = set()
    for word in words(text):
        found |= _senses_of_word(word)
    return frozenset(found - {WordSense.FILLER})
