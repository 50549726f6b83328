"""What the words of a sheet may mean, in English, Spanish and Portuguese.

A word is only a hint. Units and values outweigh it, and no sheet is misread for a word that is not here.
"""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache


class Sense(Enum):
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

    ALONG = auto()
    FILLER = auto()
    UNKNOWN = auto()


# A word that ends in * stands for every word that begins so.
_WORDS = {
    Sense.FLOW: "flow flows flowrate discharge* rate output q qi caudal* gasto* descarga* vazao vazoes flujo",
    Sense.VOLUME: "volum* vol v",
    Sense.WEIGHT: "weigh* wt mass peso pesos pesada masa massa",
    Sense.CATCH: "catch* caught collect* afor* recog* recolec* colect* colet* capta* captur* reading* "
    "lectura* leitura* measurement* medicion* medida* medicao medicoes sampl* muestr* amostra* toma",
    Sense.TARE: "tare tara empty vacio vacia vazio vazia dry seco",
    Sense.GROSS: "gross bruto bruta full filled lleno llena cheio cheia wet",
    Sense.NET: "net neto neta liquido liquida water agua",
    Sense.TARED: "tared zeroed subtracted deducted tarad* destarad* descontad* restad* subtraid*",
    Sense.CONTAINER: "container* cup cups can cans cylinder beaker bottle jar bucket fixed known recipiente* "
    "probeta* proveta* vaso vasos envase* frasco* botella* bote balde copo fijo fixo conocido "
    "collector* colector* coletor*",
    Sense.TIME: "time times duration t tiempo tiempos duracion tempo tempos duracao stopwatch cronometr*",
    Sense.PRESSURE: "pressure* presion* pressao pressoes manometr*",
    Sense.PERHAPS_PRESSURE: "p h head carga altura",
    Sense.TEMPERATURE: "temp temperatur*",
    Sense.NOMINAL: "design nominal rated theor* expected catalog* manufacturer target predicted corrected "
    "adjusted diseno teoric* esperad* fabricante corregid* ajustad* corrigid* projeto estimad* estimated "
    "fitted set setpoint consigna fijada",
    Sense.ASIDE: "ph ec ce conductiv* turbid* elevation cota slope pendiente declividade length longitud "
    "comprimento spacing espaciamiento separacion espacamento diamet* area superficie wind viento "
    "irrigation riego irrigacao flush* lavado lavagem stabili* estabili* wait* espera interval* "
    "operation operacion funcionamiento frequency frecuencia warm* advance avance avanco purg* ln log",
    Sense.REMARK: "note notes nota notas remark* comment* comentario* obs observation* observac*",
    Sense.EMITTER: "emitter* dripper* outlet* nozzle* e emisor* gotero* emissor* gotejador* cup vaso can "
    "collector* colector* coletor*",
    Sense.SERIAL: "id n no nr nro num number numero # item",
    Sense.PLACE: "pos position* posicion* posicao place location ubicacion localizacao point punto ponto x y",
    Sense.DISTANCE: "distance dist distancia",
    Sense.PLANT: "plant plants planta plantas tree arbol arvore vine cepa",
    Sense.LATERAL: "lateral* laterais lat l hose* line lines row tape manguera* linea* cinta* fila hilera* "
    "mangueira* linha* ramal* dripline portagoteros regante* surco bed cama camas canteiro*",
    Sense.REPEAT: "repeat* repetition* replicat* rep reps r run repeticion* replica* repeticao repeticoes",
    Sense.DIRECTION: "direction direccion sentido direcao",
    Sense.RISING: "rising up increasing ascending subida ascendente creciente crescente",
    Sense.FALLING: "falling down decreasing descending bajada descida descendente decreciente decrescente",
    Sense.BLOCK: "block bloque bloco subunit subunidad* sector setor valve valvula zone zona plot parcela "
    "lote modulo turno cuartel talhao",
    Sense.TREATMENT: "treatment* tratamiento* tratamento* model modelo brand marca control testigo "
    "testemunha",
    Sense.TRIAL: "trial test ensayo prueba ensaio teste evaluation evaluacion avaliacao",
    Sense.DATE: "date fecha data",
    Sense.AGE: "hours horas day days dia dias week* semana* month* mes meses year ano",
    Sense.BEFORE_OR_AFTER: "before after antes despues depois apos new used nuevo usado novo",
    Sense.CONTINUED: "cont continu* page pagina hoja folha",
    Sense.START: "first start beginning initial inlet near head primer primero primera inicio inicial "
    "principio comienzo entrada cabecera cabeza primeiro primeira comeco",
    Sense.MIDDLE: "middle mid centre center half mitad medio media centro central meio intermedi*",
    Sense.END: "last end far tail distal ultimo ultima final fin cola extremo fim",
    Sense.ORDINAL: "second third fourth segundo segunda tercer tercero tercera cuarto cuarta "
    "terceiro terceira",
    Sense.FRACTION: "thirds tercio tercios terco tercos",
    Sense.MEAN: "mean means average* avg promedio* prom media medio medias medios",
    Sense.SUM: "total totals totales sum suma sumatoria soma subtotal",
    Sense.STATISTIC: "median mediana min minim* max maxim* sd std stdev deviation desviacion desv desvio "
    "variance varianza variancia cv cu cuc cud du ud eu ue uniformi* coef* range rango count summary "
    "resumen resumo statistic* estadistic*",
    Sense.ALONG: "on along en sobre na",
    Sense.FILLER: "of in the per for each at de del do da em por para cada a o el la los las measured medido "
    "observed observado fill filling to llenado llenar enchimento encher durante during "
    "st nd rd th ro ra er one two un dos um dois all values valores datos unit units unidad unidades",
}

WATER = frozenset({Sense.FLOW, Sense.VOLUME, Sense.WEIGHT})
SUMMARY = frozenset({Sense.MEAN, Sense.SUM, Sense.STATISTIC})
POSITION = frozenset({Sense.START, Sense.MIDDLE, Sense.END, Sense.ORDINAL, Sense.FRACTION})

_WORD = re.compile(r"\d+/\d+|[^\W\d_]+|#")
_LONGEST_TEXT = 200


def _index() -> dict[str, frozenset[Sense]]:
    index: dict[str, frozenset[Sense]] = {}
    for sense, listed in _WORDS.items():
        for word in listed.split():
            index[word] = index.get(word, frozenset()) | {sense}
    return index


_SENSES = _index()


def plain(text: str) -> str:
    """Return text in lower case and without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).replace("⁄", "/")  # noqa: RUF001


def words(text: str) -> list[str]:
    """Return the words and the fractions of a text, without its other numbers."""
    return _WORD.findall(plain(text[:_LONGEST_TEXT]))


@lru_cache(4096)
def _senses_of_word(word: str) -> frozenset[Sense]:
    if "/" in word:
        return frozenset({Sense.FRACTION})
    if word in _SENSES:
        return _SENSES[word]
    for length in range(len(word), 3, -1):
        if found := _SENSES.get(word[:length] + "*"):
            return found
    return frozenset({Sense.UNKNOWN})


@lru_cache(4096)
def senses(text: str) -> frozenset[Sense]:
    """Return all that the words of a text may mean.

    >>> senses("Volumen de gotero") == {Sense.VOLUME, Sense.EMITTER}
    True
    """
    found: set[Sense] = set()
    for word in words(text):
        found |= _senses_of_word(word)
    return frozenset(found - {Sense.FILLER})
