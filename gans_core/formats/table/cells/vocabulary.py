"""Every title and spelling that tables are known to use. The rest of the reader holds none.

Titles are regular expressions over a title's words: in lower case, with single spaces in place of
punctuation, and without a unit. Each role lists its titles from the surest to the least sure.
"""

import re


def _any(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


# Columns of the table of tasks.

# What `--column` accepts.
ROLES = (
    *("id", "name", "duration", "predecessors", "successors", "kind", "lag", "resources"),
    *("release", "fixed", "deadline", "due_date", "weight", "project", "outline", "mode", "unit"),
    *("actual_start", "actual_finish", "remaining", "optimistic", "pessimistic"),
)

_TASK = "(task|activity|act|job|work package|operation)"
_OF_TASK = f"({_TASK} )?"
_CODE = "(id|identifier|code|no|nr|num|number|#|key)"
_LIST = r"( (tasks?|activity|activities|jobs?))?( (ids?|names?|codes?|nos?|list))?( ?#? ?\d+)?"
_PLANNED = "(est|estimated|planned|plan|original|orig|scheduled|normal|expected|target|total)"
_PREDECESSOR = "(predecessors?|preds?)"
_SUCCESSOR = "(successors?|succs?)"
_ROW_NUMBER = r"unnamed \d+|index|idx|row( id| no| number)?|line|s[lr]? ?no?|serial( no)?|stt"

TITLES = {
    "id": (
        f"id|{_TASK} ?{_CODE}|{_CODE} {_TASK}",
        "#|no|nr|№|nº|n°|lp|编号|番号|識別碼|标识号|번호|tid",
        "wbs id|codes?|key|ref|number|num|symbol|letter|kennung|código|codigo|ид",
        f"unique id|uid|guid|{_ROW_NUMBER}",
    ),
    "name": (
        f"name|{_TASK} ?name|name of {_TASK}|(vorgangs|aufgaben)?name|nom( de la tâche)?"
        "|nombre( de (la )?tarea)?|nome( da tarefa| attività)?|(taak)?naam|nazwa( zadania)?"
        "|название( задачи)?|(任务)?名称|タスク名|名前"
        "|(작업 ?)?이름|작업명|(任務|作業)?名稱|(görev )?adı|név|název( úkolu)?"
        "|(aktivitets|opgave)?nam?v?n",
        "tasks?|activity|activities",
        f"({_TASK}|milestone)s? (and |or )?({_TASK}|deliverable)s?"
        "|vorgang|aufgabe|tâche|activité|tarea|actividad|tarefa|atividade|attività|taak|zadanie"
        "|задача|任务|タスク|作業|任務|작업|görev|aktivitas|kegiatan|công việc",
    ),
    # Names where nothing else says what a row is.
    "label": (
        f"{_OF_TASK}(title|description|descr?)|description of work"
        "|subject|text|label|primary column",
        "jobs?|operation|work (package|item)|step|item|action( item)?|sub ?task|deliverable|node"
        "|process|feature|story|what",
        "phase|stage",
    ),
    "duration": (
        "durations?",
        f"{_OF_TASK}({_PLANNED} )?{_OF_TASK}(durations?|dur)|duration {_PLANNED}|target drtn hr cnt"
        "|dauer|durée|duree|duración|duracion|duração|duracao|durata|duur|czas trwania"
        "|длительность|продолжительность|工期|期間"
        "|持续时间|기간|süre|durasi|varaktighet|doba trvání",
        f"({_TASK}|{_PLANNED}|processing|completion) time|time (required|needed|estimate)"
        "|expected|te|t ?avg|tiempo( de( la)? actividad)?|(baseline|at completion) duration",
        "(duration |time )?(most )?(likely|probable|realistic)( duration| time| estimate)?",
        # A title that is only a unit, such as "Days", has no words left.
        f"time|how long|{_PLANNED}|estimate|estimation|(number|no) of|work(ing)?|",
    ),
    "predecessors": (
        f"{_PREDECESSOR} details",
        f"{_OF_TASK}(immediate |direct )?({_PREDECESSOR}|depends? ?on|dependent on|dependency"
        "|dependencies|deps?|prerequisites?|prereqs?|preceded by|preceding|precedences?"
        f"|precedents?|previous|prev|blocked by|follows|(starts? )?after){_LIST}"
        "|vorgänger|prédécesseurs?|antécédents?|predeces+or(as?|es)?"
        "|predecessori|depend[eê]ncias|dipendenze|voorgangers|voorafgaande taken"
        "|선행 ?작업|前置任務|öncüller|předchůdci|föregående aktiviteter"
        "|(kegiatan )?pendahulu|poprzedniki|предшественники|前置任务|先行タスク",
        f"(unique id|wbs) {_PREDECESSOR}",
    ),
    "successors": (
        f"{_SUCCESSOR} details",
        f"{_OF_TASK}(immediate |direct )?({_SUCCESSOR}|followed by|precedes|dependents|blocks)"
        f"{_LIST}|next (tasks?|activity|activities)|nachfolger|successeurs?|suces+oras?|successori",
        f"(unique id|wbs) {_SUCCESSOR}",
    ),
    "kind": (
        rf"(link|dependency|dep|relation(ship)?|{_PREDECESSOR}|{_SUCCESSOR}) "
        r"(types?|kinds?)( ?\d+)?",
    ),
    "lag": (rf"((link|dependency|time|{_PREDECESSOR}|{_SUCCESSOR}) )?lags?( time| lead)?( ?\d+)?",),
    "resources": (
        f"{_OF_TASK}((required|assigned|needed) )?(resources?|equipment|machines?)"
        r"( (names?|list|required|needed|assigned|requirements?|needs|demands?))?( ?\d+)?"
        r"|assigned( to)?|assignees?( ?\d+)?|ressourcen(namen)?|(noms )?ressources?"
        "|(nombres de los |nomes dos )?recursos?|(nomi )?risorse|названия ресурсов|资源名称"
        "|リソース名?|資源名稱|资源|자원( 이름)?|resourcenamen|nazwy zasobów|zasoby|ресурсы"
        "|kaynak adları|resourcing",
        f"who|{_OF_TASK}owners?|responsible( person| party)?|responsibility|person( in charge)?"
        "|(team )?members?|people|staff|workers?|employees?|personnel|developer|engineer"
        "|lead|(done|performed|handled) by|resource (initials|ids?)|wer|verantwortlich|responsable"
        "|responsável|担当者?|负责人|담당자?",
        "(.+ )?(owners?|assignees?|teams?|crews?|workers?|resources?)|coordinator|resource type"
        "|(responsible|assigned) (?!date|on|by).+",
    ),
    "unit": ("((duration|time) )?units?|unit of time|uom",),
    "assignments": ("assignments?",),
    "units": ("% ?allocation|allocation( ?%)?|(resource|assignment) (units|count|quantity|qty)",),
    "release": ("releases?( time| date)?|(start )?(not before|no earlier than)",),
    "fixed": ("fixed( start)?|must start on",),
    "deadline": (
        "deadlines?( date)?|(finish )?(not|no) later than|(must )?finish by|frist|échéance",
        "due( date| by| time| on)?|fällig(keit)?",
    ),
    "due_date": ("soft (deadlines?|due( date)?)|(deadlines?|due( date)?) soft",),
    "mode": ("(execution )?modes?( id| no| number| name)?|modus",),
    "level": (
        "outline level|wbs level|indent( level)?|gliederungsebene|niveau hiérarchique"
        "|nivel de esquema"
        "|nível da estrutura de tópicos|大纲级别|アウトライン レベル",
        "level|lvl|depth",
    ),
    "code": ("outline( number| no)?|wbs( code| no| number| #)?|psp code|개요 번호|大纲编号",),
    "parent": (f"parent( {_TASK})?( id| name)?",),
    "active": ("active|aktiv|actif|activo|ativo",),
    "actual_start": ("actual start( date)?|started( on)?|act start date",),
    "actual_finish": (
        "actual (finish|end)( date)?|(finished|completed) on|act end date|fin réelle",
    ),
    "remaining": ("remaining( duration)?|(duration|time) (remaining|left)|remain drtn hr cnt",),
    "done": ("(%|percent|pct) ?(complete|completed|done)|(completion|complete|done) ?%",),
    # Settled by what the cells hold.
    "type": (rf"{_OF_TASK}(row )?(type|kind)( ?\d+)?|relation(ship)?|link",),
    "summary": ("(is )?summary( task)?",),
    "milestone": ("(is )?milestone",),
}

# These get their roles only where the cells and the other columns bear them out.
PROJECT = _any("(project|projekt|projet|proyecto|projeto|progetto)( ?(name|id|title|code|no))?")
WEIGHT = _any("((project|tardiness|due date) )?weights?")
# Titles of this rank or a later one are a guess, which is told.
GUESSED_FROM = {"duration": 2, "resources": 1}
# Links by another numbering repeat the usual ones, where there are those.
REPEATS_FROM = 2
UNIQUE_ID = _any("unique id|g?uid")
# These serve both as ids and as the outline.
CODE_AS_ID = _any("wbs id")
# A resource with one of these titles is written after an apostrophe.
GUARDED_TITLES = _any(
    r"(id|#|no\.?|(task|activity)( id| name)?|name|durations?|predecessors?|preds|depends on"
    r"|releases?|release time|fixed|fixed start|notes?|comments?|remarks?|description)"
    r"( ?[(\[].*[)\]]|[:*])?"
)
# What a misspelt title is compared with.
SPELLINGS = {
    **{role: role for role in ("duration", "predecessors", "successors", "resources")},
    **{"dependencies": "predecessors", "depends on": "predecessors"},
    **{"release": "release", "fixed": "fixed", "deadline": "deadline"},
}

# The dates between which a task runs, where a table has no durations.
_DATED = f"(({_TASK}|{_PLANNED}|baseline) )?"
_DATE_OF = "((fecha|data|date) (de |di )?)?"
START_DATE = _any(
    f"{_DATED}(start|begin)s?( date| on| time| day)?|from|anfang|beginn|시작일?|开始(时间)?|開始日?"
    f"|{_DATE_OF}(début|in[ií]cio|comienzo|inizio)|начало|başlangıç"
)
FINISH_DATE = _any(
    f"{_DATED}(finish|end)(e?s)?( date| on| time| day)?|to|until|(target|due)( date)?|ende"
    "|(종료|완료)일?|完成(时间)?|終了日?"
    f"|{_DATE_OF}(fi[nm]e?|término)|окончание|bitiş"
)

# Columns that say nothing about what a schedule must obey. Any word of the title will do.
BOOKKEEPING = _any(
    r"(?<!\w)(start|begin|finish|end|date|due|deadline|complete|completed|completion|progress|done"
    "|status|state|costs?|price|rate|budget|priority|prio|flag|score|rating|confidence"
    "|slack|float|critical|baseline|actual"
    "|remaining|variance|best|worst|optimistic|pessimistic|likely|crash|work|effort|points|notes?|comments?"
    "|remarks?|description|colou?r|url|web|created|modified|updated|mode|calendar|constraint"
    "|phase|stage|category|project|sprint|std|deviation|es|ef|ls|lf|eft|lst|lft|tf|bcws|bcwp|acwp"
    r"|anfang|ende|début|fin|comienzo|inicio|início|término|kosten|coût|costo|custo"
    r"|완료|비용|진행률|完成|成本|進捗|コスト|fortschritt|avancement|progreso|progresso)(?!\w)|[$€£]"
)
REMARKS = _any(r"\b(notes?|comments?|remarks?|description)\b")
# The title of one column of a Gantt chart drawn in cells.
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_WEEKDAY = "(mo|tu|we|th|fr|sa|su)[a-z]{0,7}|[mtwfs]"
CHART_TITLE = _any(
    rf"(({_WEEKDAY})[ ,.]*)?(\d+([-/. ]\d+){{0,2}}\.?([ t][\d:]+)?|(\d+[-/. ]*)?{_MONTH}[-/., \d]*)"
    rf"|(w|wk|week|cw|kw|d|day|m|month|q)[ .]?\d+( \d+)?|{_WEEKDAY}"
)
TITLE_CAPACITY = _any(r"(?:(?:max|cap|capacity|limit|available)[ .:=]*)?(\d[\d.,]*%?)(?: \w+)?")

# Tables beside that of the tasks: the titles of their columns, surest first.

SIDE_TITLES = {
    "links": {
        "before": (f"({_PREDECESSOR}|from|source|depends on)( {_TASK})?( id)?",),
        "after": (f"({_SUCCESSOR}|to|target)( {_TASK})?( id)?", f"{_TASK}( id)?"),
        "kind": ("((link|dependency|relation(ship)?) )?(type|kind)|relation(ship)?",),
        "lag": ("lag( time)?",),
    },
    "assignments": {
        "task": (f"{_TASK} {_CODE}", f"{_TASK}( name)?"),
        "resource": ("resource( name)?|assigned to|assignee|person|who", "resource id"),
        "units": (
            "(budgeted|planned) units time",
            "(assignment )?units|% ?allocation|allocation( ?%)?|quantity|qty|amount|demand|count",
        ),
        "type": ("resource type",),
    },
    "resources": {
        "name": ("resource name", "name|resources?|nom|nombre|nome", "person|role|trade|crew"),
        "capacity": (
            "max(imum)? units( time)?|capacity|capacities",
            "units( available)?|available( units)?|availability|max(imum)?|limit|supply"
            "|quantity|qty|count|head ?count|number|amount|size",
        ),
        "id": ("(resource )?id",),
        "type": ("(resource )?type",),
        "detail": ("e ?mail( address)?|phone|default role|initials|(standard|std) rate",),
    },
}
# The columns that make a table one of these. Of each inner tuple, one is enough.
SIDE_NEEDS = {
    "links": (("before",), ("after",)),
    "assignments": (("task",), ("resource",)),
    "resources": (("name",), ("capacity", "detail")),
}
RESOURCE_SHEET = _any("res+ources?([ _](table|sheet|list))?|rsrc|capacit(y|ies)|team|people|staff")

# Columns of a saved schedule.
SCHEDULE_START = _any("(actual )?(start|start time|begin|start date)")
SCHEDULE_TIMES = {
    "start": _any("start|start time|begin|start date"),
    "finish": _any("(finish|end)( time| date)?"),
    "duration": _any("duration"),
    **{
        key.replace("_", " "): _any(TITLES[key][0])
        for key in ("actual_start", "actual_finish", "remaining")
    },
}
SCHEDULE_NUMBER = _any("activity")

# Rows.

CAPACITY_ROW = _any(
    r"((resource|max|total) )?(capacity|capacities|max(imum)?|available|availability|limits?"
    "|supply)( (units|resources|available))?|(units|resources) available"
    "|kapazität|capacité|capacidad"
)
BUDGET_ROW = _any("((total|max) )?budgets?( limits?)?|presupuesto")
TOTAL_ROW = _any(
    "((grand|sub|project|overall) ?)?(totals?|sum)"
    "( (project|duration|time|days|hours|weeks|effort|cost|estimate))*|summe|gesamt|итого|合计|合計"
)
TOTAL_WORD = re.compile(
    r"totals?\b|sum(?<!\wsum)(me)?:?\s*$|gesamt|итого|合计|合計"
)  # in lower case
HEADING_ROW = _any(r"\b(phase|stage|section|part|sprint)\b|:$|^(#|notes?\b)")
SUMMARY_TYPE = _any("(wbs )?summary( task)?|tt_wbs|sammelvorgang")
MILESTONE_TYPE = _any("((start|finish) )?milestone|tt_(fin)?mile")

# Cells.

BLANKS = frozenset(("", "-", "–", "—"))
NOTHING = _any(
    r"[-–—_/.∅ ]*|none|no|nil|null|nan|nat|n/?a|n\.a\.?|<na>|nothing|empty|\(none\)"
    r"|no (predecessors?|successors?|dependenc(y|ies))|\[ ?\]|\( ?\)|\{ ?\}|set\(\)"
    "|keine?r?|aucune?|ningun[oa]|nenhuma?|nessuno|geen|brak|нет|无|なし"
)
NO_LINK = _any(r"0|0\.0|-1|(project )?(start|begin|end|finish)")  # unless a task is called so
NOBODY = _any(r"tb[acd]|unassigned|nobody|no ?one|\?+|0")
EVERYBODY = _any("all|everyone|everybody|all hands|whole team")
YES = _any("x|×|y|yes|true|[✓✔☑✅●]️?|ja|oui|sí|sim")
NO = _any("n|no|false|nein|non|não")
ERROR_VALUE = _any(r"#(ref!|name\?|value!|div/0!|n/a|num!|null!|spill!)")

CURRENCY = _any(r"^\s*(?:[$€£¥₹]|usd|eur|gbp)|(?:[$€£¥₹]|usd|eur|gbp)\s*$")

# Dates.

MONTHS = (
    *("jan|ene", "feb|fév", "mar|mär", "apr|avr|abr", "ma[yi]", "jun|juin", "jul|juil"),
    *("aug|aoû|ago", "sep", "o[ck]t", "nov", "de[cz]|déc|dic"),
)
_YEAR, _DAY = r"(?P<year>[0-9]{4}|[0-9]{2})", r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
_MONTH_NAME = rf"(?P<month>(?:{'|'.join(MONTHS)})[^\W\d]*)"
DATES = (
    _any(r"(?P<year>[0-9]{4})[-/.年](?P<month>[0-9]{1,2})[-/.月](?P<day>[0-9]{1,2})日?"),
    _any(rf"(?P<first>[0-9]{{1,2}})([-/.]) ?(?P<second>[0-9]{{1,2}})\2 ?{_YEAR}"),
    _any(rf"{_DAY}[-/. ]*{_MONTH_NAME}[-/., ']*{_YEAR}"),
    _any(rf"{_MONTH_NAME}[-/. ]*{_DAY}[-/., ']+{_YEAR}"),
)
# With a weekday before it, and after it a time of day or Primavera's marks.
DATE_CELL = _any(
    rf"'?(?:(?!{'|'.join(MONTHS)})(?P<weekday>[^\W\d]{{2,10}})[ ,.]+)?(?P<date>.+?)"
    r"(?:[ t,]+\d{1,2}:\d\d(?::[\d.]+)? ?(?:[ap]m|z)?)?(?: a|\*)?"
)
DATE_WITHIN = re.compile(r"\b\d{1,2}[-/]\d{1,2}[-/]\d{2,4}\b")
# The project's `Dates`, in the row of capacities.
CALENDAR_CELL = _any(
    r"start (?P<start>\d[^;]*)(?:; *workdays (?P<workdays>[^;]*))?"
    r"(?:; *holidays (?P<holidays>[^;]*))?(?:; *hours (?P<hours>[^;]*))?"
    r"(?:; *exceptions (?P<exceptions>[^;]*))?"
)
_OF_TIME = (
    "(duration |time |estimate )?({})( case)?( duration| dur| time| estimate| est)?( [a-z]{{1,2}})?"
)
LEAST = _any(
    _OF_TIME.format("(most )?optimistic|opt|best|min|minimum|shortest|low") + "|[ao]|t ?[ao]"
)
MOST = _any(
    _OF_TIME.format("(most )?pessimistic|pess?|worst|max|maximum|longest|high") + "|[bp]|t ?[bp]"
)
LIKELIEST = _any(_OF_TIME.format("mode|likeliest|typical|normal|mid|ml") + "|m|t ?m")
LIKELY = _any("likely")
ESTIMATE = _any("optimistic|pessimistic")  # such a title needs no other to tell what it is
# With a colon or a slash, it is more likely two times of day or two dates.
TWO_POINTS = _any(r"(\d[^:/]{0,30}?)\s*(?:[-–—]|\.\.|\bto\b)\s*(\d[^:/]{0,30})")
THREE_POINTS = _any(r"[(\[]?\s*([\d.]+)\s*([,;/]|-)\s*([\d.]+)\s*\2\s*([\d.]+)\s*[)\]]?(.*)")
TRADE = _any(r"(manager|engineer|developer|leader|analyst|planner)s?$")
RESOURCE_TITLE = _any(
    r"^r ?\d*$|resource|recurso|crew|worker|labou?r|people|staff|crane|machine|men\b"
)
GROUPING = _any(
    r"\b(area|zone|location|site|type|kind|group|discipline|department|tags?|risk"
    r"|style|shape|icon)\b"
)
# Words that repeat down a column, and are nobody's name.
REMARK = _any(
    r".*\d{3}.*|high|medium|low|[hml]|normal|done|open|closed|todo|to do|new|later|late|pending"
    "|planned|(not |in )?(started|progress)|completed?|on (hold|track)|ok"
    "|red|amber|green|task|milestone"
)
# A capacity's steps, as in "10; 6 from 5".
STEP_FROM = "from"
STEP_SEPARATOR = _any(rf";|,\s(?=[^;,]*{STEP_FROM})")

# Units of time, by how they are spelt. "m" is minutes to programs, and months to some people.
UNITS = {
    "seconds": "s|secs?|seconds?",
    "minutes": "mins?|minutes?|minuten|minutos?",
    "hours": "h|hrs?|hours?|std|stunden?|heures?|horas?|ore|ч",
    "days": "d|dys?|days?|wd|(work|working|business) ?days?|tage?|j|jours?|d[ií]as?|giorn[io]"
    "|dag|dagen|dni|hari|gün|ngày|일|дн(ей|я)?|день|日間?|天|个工作日",
    "weeks": "w|wks?|weeks?|wochen?|semaines?|semanas?|settiman[ae]",
    "months": "mos?|mons?|mths?|months?|monate?|mois|mes|meses",
    "years": "y|yrs?|years?",
    "m": "m",
    "elapsed time": "e(m|mins?|h|hrs?|hours?|d|days?|w|wks?|weeks?|mo|mons?)"
    "|(elapsed|calendar) (hours?|days?|weeks?)|cd",
}
ISO_UNITS = ("years", "months", "weeks", "days", "hours", "minutes", "seconds")
FRACTION_SIGNS = {"½": " 1/2", "¼": " 1/4", "¾": " 3/4"}

# Kinds of link: in English, then as MS Project writes them in German, French, Spanish, Portuguese.
KINDS = {
    "FS": "(pr_)?fs|finish[-_ ]?(to)?[-_ ]?start|ea|fd|fc|ti",
    "SS": "(pr_)?ss|start[-_ ]?(to)?[-_ ]?start|aa|dd|cc|ii",
    "FF": "(pr_)?ff|finish[-_ ]?(to)?[-_ ]?finish|ee|tt",
    "SF": "(pr_)?sf|start[-_ ]?(to)?[-_ ]?finish|ae|df|cf|it",
}
# A least and a greatest lag, as in "dig FS+1..3"; and a greatest with no least, as in "dig SS<=3".
UP_TO, AT_MOST = r"\.\.\.?|…", "<=|≤"
# A name may hold a separator, so a cell is split by each in turn, only while it names nothing.
LINK_SEPARATORS = (r"[;|\r\n]", "[,、，]", r"(?i)\s(?:and|und|et)\s|[&/]", r"\s+", r"\+")  # noqa: RUF001
NAME_SEPARATORS = (
    r"[;|\r\n]",
    "[,、，]",  # noqa: RUF001
    r"(?i)\s(?:and|und|et|&&?)\s|(?<=\w\w)&|&(?=\w\w)|\+(?=\s*\w)|(?<=[\d\]%])\s+(?=\S+[:=]\d)",
    "/",
)
CHOICE = r"(?i)\s(?:or|oder)\s"
EITHER = _any(r"^(?:either|entweder)\s+")

# How a cell says how much of a resource it takes.
_AMOUNT = r"(?P<amount>\d+(?:[.,]\d+)?\s*%?)"
AMOUNTS = tuple(
    map(
        _any,
        (
            rf"(?P<name>.+?)\s*[\[(]\s*[x×]?\s*{_AMOUNT}\s*(?:[x×]|units?|people|fte)?\s*[\])]",
            rf"(?P<name>.+?)\s*(?:[:=*×@]|\sx)\s*{_AMOUNT}",
            r"(?P<name>.+?)[\s-]+(?P<amount>\d+(?:[.,]\d+)?\s*%)",
            rf"\((?P<name>.+?),\s*{_AMOUNT}\)",
            rf"{_AMOUNT}(?:\s*[x×*]\s+|[×*]|\s+)(?P<name>\D.*)",
        ),
    )
)
# MS Project's "Concrete[5 tons]" and "Travel[$500]": things that are used up.
CONSUMED = _any(r"(?P<name>.+?)\s*\[(?:[$€£]\s*\d[^\]]*|\d[\d.,]*\s*[^\d\s%.,\]][^\]]*)\]")
CONSUMED_TYPE = _any("material|cost|rt_mat")
HOURS_A_DAY = _any(r"(?P<amount>[\d.,]+) ?h ?/ ?d")
# GanttProject's "0:100.00;2:50.00": ids in its list of resources, and percentages.
LOADS_BY_ID = _any(r"\d+:[\d.,]+(;\d+:[\d.,]+)*")
