"""The vocabulary in German, French, Spanish, Portuguese and Chinese, in that order.

Words are regular expressions over squashed titles without their accents, parted by spaces.
"""

from __future__ import annotations

_OF = "de d du des la le l del da do der"
_STREAM = "strom stoffstrom prozess flux courant corriente corrente proceso processo 物流 流股 工艺"
_UTILITY = "betriebsmittel hilfsstoffe? utilites? servicios?auxiliar(?:es)? utilidades? 公用工程"
_TEMPERATURE = "temperatura 温度 溫度"
_HEAT = "wae?rme thermique calorifique chaleur termic[ao] calorific[ao] calor"
_FLOW = "durchsatz durchfluss menge debit caudal flujo gasto vazao fluxo 流量 流率"

JOINING = f"{_OF} 的"
"""Words that may stand anywhere in a title."""

WORDS = {
    "name": f"{_STREAM} {_UTILITY} bezeichnung benennung beschreibung medium nummer nom fluide "
    "libelle numero nombre servicio descripcion fluido nome descricao "
    "名称 名稱 编号 物流号 流股号 序号 介质 描述",
    "kind": "typ art tipo nature 类型 類型 类别 冷热",
    "period": "periode betriebs(?:fall|punkt|zustand|art) lastfall fall szenario jahreszeit saison "
    "cas regime periodo temporada estacion escenario caso modo estacao cenario 工况 周期 时段 季节",
    "include": "aktiv verwenden berue?cksichtig(?:en|t) actif inclure inclus activ[oa] ativ[oa] "
    "incluir incluid[oa] usar 启用 是否启用 包含 是否使用",
    "supply": "eintritts? eingangs? einlass anfangs? ein vorlauf entree initiale depart "
    "alimentation entrada inicial orige[mn] "
    "suministro alimentacao 初始 起始 进口 入口 進口 供应 供给 初温",
    "target": "austritts? ausgangs? auslass ziel ende aus rue?cklauf sortie finale cible arrivee "
    "salida objetivo destino saida alvo meta 目标 目標 终了 终止 最终 出口 终温",
    "temperature": f"{_TEMPERATURE} temperatur",
    "cp": "wae?rmekapazitae?ts?(?:strom|fluss|rate)? kapazitae?tsstrom wasserwert "
    "(?:debit|capacite)(?:de)?(?:capacite)?(?:thermique|calorifique) capacidade? "
    "热容流[率量] 熱容流[率量] 热容量",
    "duty": "(?:wae?rme|heiz|kue?hl)?leistung wae?rme(?:strom|last|menge) enthalpie(?:strom)? "
    "puissance charge flux(?:thermique|dechaleur) carga potencia calor entalpia "
    "热?负荷 熱負荷 热量 热流量 焓变?",
    "mass_flow": f"{_FLOW} massen?(?:strom|fluss) mengenstrom 质量流[量率]",
    "molar_flow": "mol(?:en)?strom stoffmengenstrom (?:debit|caudal|flujo|vazao)mola(?:r|ire) "
    "摩尔流[量率]",
    "volume_flow": "volumenstrom (?:debit|caudal|flujo|vazao)volum(?:ique|etric[oa]) 体积流[量率]",
    "specific_heat": "(?:spez(?:ifische)?)?wae?rmekapazitae?t spez(?:ifische)?wae?rme "
    "chaleur(?:massique|specifique) capacite(?:thermique|calorifique)(?:massique)? "
    "calorespecifico capacidade?(?:calorifica|termica) (?:定压)?比热容? 比熱",
    "latent_heat": "verdampfungs(?:wae?rme|enthalpie) latentewae?rme (?:spezifische)?enthalpie "
    "chaleurlatente calorlatente entalpia(?:especifica)? (?:汽化)?潜热 比?焓",
    "density": "dichte densite massevolumique densidade? massaespecifica 密度",
    "molar_mass": "molmasse molaremasse massemolaire mass?amolar pesomolecular 分子量 摩尔质量",
    "h": "wae?rmeue?bergangs(?:koeffizient|zahl) coefficientd(?:echange|etransfert|econvection) "
    "coeficientede(?:pelicula|transferencia|conveccion|conveccao|troca) 膜?[传换给]热膜?系数",
    "fouling": "verschmutzung(?:s(?:widerstand|faktor))? foulingwiderstand encrassement "
    "ensuciamiento incrustacion incrustacao 污垢(?:热阻|系数)?",
    "price": "preis kosten prix cout tarif precio costo coste preco custo 价格 单价 费用 價格",
    "duration": "dauer stunden betriebsstunden duree heures duracion duracao horas 时长 运行时间",
    "interest_rate": "zins(?:satz)? tauxdinteret tasadeinteres taxadejuros 利率",
    "lifetime": "(?:lebens|nutzungs)dauer dureedevie vidautil 寿命",
    "dt_min": "(?:minimale|mindest)temperaturdifferenz pincement 最小(?:传热)?温差",
    "hours": "betriebsstunden heuresdefonctionnement horasdeoperac(?:ion|ao) 年?[运操][行作]时间",
}
FILLERS = {
    "kind": _STREAM,
    "period": "fonctionnement operacion operacao",
    "supply": _TEMPERATURE,
    "target": _TEMPERATURE,
    "cp": f"{_HEAT} {_FLOW} taxa tasa",
    "duty": f"{_HEAT} {_FLOW} variation variacion variacao anderung differenz",
    "mass_flow": "massique masico masica massic[oa] masa massa",
    "specific_heat": "especifica",
    "h": _HEAT,
    "fouling": "facteur resistencia fator",
}
KINDS = {
    "hot": "heiss|warm|(?:heiss|warm)er?strome?|(?:flux|courants?)?chaude?s?|"
    "(?:corrientes?)?calientes?|(?:correntes?)?quentes?|[热熱](?:物流|流股|流)?",
    "cold": "kalt|kalter?strome?|(?:flux|courants?)?froide?s?|"
    "(?:corri?entes?)?fri[oa]s?|冷(?:物流|流股|流)?",
    "hot utility": "heizmittel|heissesbetriebsmittel|utilites?chaudes?|servicios?calientes?|"
    "utilidade?s?(?:quente|caliente)s?|热公用工程",
    "cold utility": "kue?hlmittel|kaltesbetriebsmittel|utilites?froides?|servicios?frios?|"
    "utilidade?s?frias?|冷公用工程",
    "utility": _UTILITY.replace(" ", "|"),
    "process": "prozess|procede|proceso|processo|工艺(?:物流)?",
}
