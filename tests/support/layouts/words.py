"""The words of a sheet, in English, Spanish and Portuguese. Bars separate the synonyms of one language."""

LANGUAGES = ("en", "es", "pt")

USUAL = {
    "emitter": ("Emitter|Dripper|Emitter no.", "Gotero|Emisor|Gotero N°", "Gotejador|Emissor|Nº do emissor"),
    "lateral": ("Lateral|Hose|Line", "Lateral|Manguera|Línea", "Lateral|Linha"),
    "place": ("Position|Location", "Posición|Ubicación", "Posição"),
    "plant": ("Plant|Tree|Vine", "Planta|Árbol", "Planta"),
    "repeat": ("Rep|Repeat|Replicate|Run", "Rep|Repetición|Réplica", "Rep|Repetição"),
    "flow": ("Flow|Discharge|Flow rate|q", "Caudal|Gasto|Descarga|Q", "Vazão|Caudal|q"),
    "volume": ("Volume|Vol.|Catch", "Volumen|Vol.|Volumen recogido", "Volume|Vol.|Volume coletado"),
    "weight": ("Weight|Mass", "Peso|Masa", "Peso|Massa"),
    "gross": ("Gross weight|Cup + water|Final weight", "Peso bruto|Peso final", "Peso bruto|Massa final"),
    "tare": ("Tare|Empty cup", "Tara|Peso vacío", "Tara|Peso vazio"),
    "net": ("Net weight|Net", "Peso neto|Neto", "Peso líquido"),
    "time": ("Time|Duration|t", "Tiempo|Duración|t", "Tempo|Duração|t"),
    "catch time": ("Catch time|Collection time", "Tiempo de aforo|Tiempo de recolección", "Tempo de coleta"),
    "fill time": ("Time to fill", "Tiempo en llenar|Tiempo para llenar", "Tempo para encher"),
    "container": ("Container|Volume collected", "Recipiente|Volumen del recipiente", "Recipiente|Proveta"),
    "start": ("Start time|Start", "Hora inicio|Hora inicial", "Hora inicial|Hora de início"),
    "end": ("End time|Stop", "Hora fin|Hora final", "Hora final|Hora de término"),
    "in": ("in", "en", "em"),
    "pressure": ("Pressure|Operating pressure", "Presión|Presión de trabajo", "Pressão|Pressão de serviço"),
    "inlet pressure": ("Inlet pressure", "Presión de entrada", "Pressão na entrada"),
    "end pressure": ("End pressure", "Presión final", "Pressão no final"),
    "temperature": ("Water temperature|Temp.|T", "Temperatura|T agua", "Temperatura|Temp. da água"),
    "distance": ("Distance|Distance from inlet", "Distancia", "Distância"),
    "nominal": ("Nominal flow|Rated flow", "Caudal nominal", "Vazão nominal"),
    "date": ("Date", "Fecha", "Data"),
    "remarks": ("Remarks|Notes|Comments", "Observaciones|Notas", "Observações|Obs."),
    "remark": ("ok|wet soil|cup tilted", "bien|suelo húmedo|con viento", "ok|solo úmido|com vento"),
    "mean": ("Mean|Average|Avg", "Promedio|Media", "Média"),
    "sd": ("SD|Std dev|Standard deviation", "Desv. est.|Desviación estándar", "DP|Desvio padrão"),
    "cv": ("CV|C.V.", "CV|Coef. de variación", "CV|Coef. de variação"),
    "sum": ("Total|Sum", "Total|Suma", "Total|Soma"),
    "min": ("Min|Minimum", "Mínimo", "Mínimo"),
    "max": ("Max|Maximum", "Máximo", "Máximo"),
    "count": ("n|Count", "n", "n"),
    "du": ("DU|Distribution uniformity", "CU|Coef. de uniformidad", "CUD"),
    "low quarter": ("Low quarter mean", "Media del cuarto inferior|q25", "Média do menor quartil|q25"),
    "deviation": ("Deviation|Diff. from mean", "Desviación|Diferencia", "Desvio|Diferença"),
    "conversion": ("Flow|Discharge|q", "Caudal|Gasto|Q", "Vazão|q"),
    "blocked": ("blocked|Blocked|clogged", "tapado|Tapado|obstruido", "entupido|Entupido"),
    "title": (
        "Drip uniformity evaluation|Field data sheet|Irrigation lab, practical 3",
        "Evaluación de riego por goteo|Planilla de campo|Aforo de goteros",
        "Avaliação da irrigação por gotejamento|Planilha de campo|Ensaio de gotejadores",
    ),
    "farm": ("Farm|Site", "Finca|Predio", "Fazenda|Local"),
    "evaluator": ("Evaluator|Measured by", "Evaluador|Responsable", "Avaliador|Responsável"),
    "spacing": ("Emitter spacing", "Distancia entre goteros", "Espaçamento entre gotejadores"),
    "length": ("Lateral length", "Longitud del lateral", "Comprimento da linha"),
    "irrigation time": ("Irrigation time", "Tiempo de riego", "Tempo de irrigação"),
    "area": ("Area", "Superficie", "Área"),
    "valve": ("Valve|Block|Zone", "Válvula|Sector|Bloque", "Válvula|Setor|Bloco"),
    "treatment": ("Treatment", "Tratamiento", "Tratamento"),
    "control": ("Control", "Testigo", "Testemunha"),
    "treated": ("Acid|Chlorine", "Cloro", "Cloro"),
    "before": ("before flushing", "antes del lavado", "antes da limpeza"),
    "after": ("after flushing", "después del lavado", "após a limpeza"),
}

# These are real words, but too rare for a reader's vocabulary to be expected to hold them.
RARE = {
    "emitter": ("Trickler|Orifice|Drip stake", "Pique|Pipeta|Tetón", "Pingador|Bico|Orifício"),
    "flow": ("Efflux|Yield|Throughput", "Erogación|Entrega|Aporte", "Débito|Efluxo|Descarga aferida"),
    "volume": ("Haul|Water gathered|Cupful", "Agua acopiada|Captura|Cosechado", "Água apanhada|Recolha"),
    "weight": ("Scale shows|Heft", "Pesada|Romana", "Pesagem|Aferição na balança"),
    "conversion": ("Works out at|Hourly yield", "Equivale a|Erogación", "Equivale a|Débito horário"),
    "net": ("Water alone", "Agua sola", "Só a água"),
    "mean": ("Xbar|Typical|Central value", "Prom. aritm.|Valor central", "Méd. aritm.|Valor central"),
    "sd": ("Scatter|Sigma|Spread", "Dispersión|Sigma", "Dispersão|Sigma"),
    "cv": ("RSD|Relative scatter", "Variabilidad", "Variabilidade"),
    "sum": ("Altogether|Tally", "Sumatoria|Acopio", "Somatório|Montante"),
    "deviation": ("Departure|Residual", "Apartamiento|Residuo", "Afastamento|Resíduo"),
    "remarks": ("Jottings|Asides", "Acotaciones|Pormenores", "Apontamentos|Ressalvas"),
    "title": ("Trickle audit|Vineyard walkover", "Relevamiento del parronal", "Vistoria do cafezal"),
}

THREE_PLACES = (
    ("Start|Middle|End", "Head|Middle|Tail", "First|Middle|Last"),
    ("Inicio|Medio|Final", "Primero|Medio|Último"),
    ("Início|Meio|Final", "Início|Meio|Fim"),
)
FOUR_PLACES = (
    ("First|1/3|2/3|Last", "Inlet|1/3|2/3|Far end", "First|One third|Two thirds|Last"),
    ("Primero|1/3|2/3|Último", "Inicio|1/3|2/3|Final"),
    ("Primeiro|1/3|2/3|Último", "Início|1/3|2/3|Final"),
)
ROMAN_NUMERALS = ("I", "II", "III", "IV", "V", "VI")


def invent_word(random):
    """Return a pronounceable word of three syllables that belongs to no language."""
    onsets = ("b", "br", "d", "f", "gl", "gr", "j", "k", "m", "n", "pl", "sk", "t", "v", "z")
    syllables = [random.choice(onsets) + random.choice("aeiou") for _ in range(3)]
    ending = random.choice(("k", "x", "th", "nz", "rp", "sh"))
    return "".join([*syllables, ending]).capitalize()
