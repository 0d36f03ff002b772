"""Small plans of our own in the planning programs' formats. They start on Monday, 4 January."""

from html import escape

MORNING = "2027-01-04T08:00:00"
SHIFTS = (("08:00", "12:00"), ("13:00", "17:00"))


def element(name, *children, **fields):
    inner = "".join(f"<{key}>{escape(str(value))}</{key}>" for key, value in fields.items())
    return f"<{name}>{inner}{''.join(children)}</{name}>\n"


def working_times(shifts):
    times = (element("WorkingTime", FromTime=f"{a}:00", ToTime=f"{b}:00") for a, b in shifts)
    return element("WorkingTimes", *times)


def calendar(uid=1, name="Standard", days=range(2, 7), shifts=SHIFTS, exceptions=()):
    week = (
        element("WeekDay", working_times(shifts), DayType=day, DayWorking=int(day in days))
        for day in range(1, 8)
    )
    parts = element("WeekDays", *week), element("Exceptions", *exceptions)
    return element("Calendar", *parts, UID=uid, Name=name, IsBaseCalendar=1)


def exception(first, last=None, shifts=(), **recurrence):
    period = element("TimePeriod", FromDate=f"{first}T00:00:00", ToDate=f"{last or first}T23:59:00")
    working = {"DayWorking": int(bool(shifts))}
    return element("Exception", period, working_times(shifts), **recurrence | working)


def link(before, kind=1, lag=0, form=7):
    return element("PredecessorLink", PredecessorUID=before, Type=kind, LinkLag=lag, LagFormat=form)


def task(uid, hours, *links, **fields):
    usual = {"UID": uid, "ID": uid, "Name": f"t{uid}", "OutlineLevel": 1}
    return element("Task", *links, **usual | {"Duration": f"PT{hours}H0M0S"} | fields)


def ms_project(*tasks, work=(), calendars=None, resources=None, **fields):
    """`work` has (task, resource) or (task, resource, units). By default there is Ada, as 1."""
    assignments = (
        element("Assignment", UID=at, TaskUID=j, ResourceUID=k, Units=[*units, 1][0])
        for at, (j, k, *units) in enumerate(work)
    )
    text = element(
        "Project",
        element("Calendars", *calendars or [calendar()]),
        element("Tasks", *tasks),
        element("Resources", *resources or [element("Resource", UID=1, Name="Ada", MaxUnits=1)]),
        element("Assignments", *assignments),
        **{"StartDate": MORNING, "CalendarUID": 1} | fields,
    )
    text = text.replace("<Project>", '<Project xmlns="http://schemas.microsoft.com/project">')
    return ('<?xml version="1.0" encoding="UTF-8"?>\n' + text).encode()


def xer_calendar(days=range(2, 7), exceptions=""):
    shifts = "".join(f"(0||{at}(f|{b}|s|{a})())" for at, (a, b) in enumerate(SHIFTS))
    week = "\x7f".join(f"(0||{day}()({shifts * (day in days)}))" for day in range(1, 8))
    return f"(0||CalendarData()((0||DaysOfWeek()({week}))(0||Exceptions()({exceptions}))))"


def xer_task(key, hours, **fields):
    usual = {"task_id": key, "proj_id": 1, "clndr_id": 1, "task_code": f"A{key}"}
    usual |= {"task_name": f"t{key}", "task_type": "TT_Task", "remain_drtn_hr_cnt": hours}
    return usual | {"early_start_date": "", "early_end_date": ""} | fields


def primavera(*tasks, links=(), work=(), **tables):
    """`links` have (before, after, kind, hours)."""
    start = {"plan_start_date": "2027-01-04 08:00", "last_recalc_date": "2027-01-04 08:00"}
    usual = {
        "PROJECT": [{"proj_id": 1, "proj_short_name": "Shed", "clndr_id": 1, **start}],
        "CALENDAR": [{"clndr_id": 1, "clndr_name": "Five days", "clndr_data": xer_calendar()}],
        "RSRC": [{"rsrc_id": 1, "rsrc_name": "Zoë Müller", "rsrc_type": "RT_Labor"}],
        "RSRCRATE": [{"rsrc_id": 1, "max_qty_per_hr": 1, "start_date": "2020-01-01 00:00"}],
        "TASK": tasks,
        "TASKPRED": [
            {"task_id": b, "pred_task_id": a, "pred_type": f"PR_{kind}", "lag_hr_cnt": lag}
            for a, b, kind, lag in links
        ],
        "TASKRSRC": [{"task_id": j, "rsrc_id": k, "target_qty_per_hr": 1} for j, k in work],
    }
    lines = ["ERMHDR\t20.12\t2027-01-01\tProject"]
    for name, rows in (usual | tables).items():
        names = list({key: None for row in rows for key in row})
        lines += f"%T\t{name}", "\t".join(["%F", *names])
        lines += ("\t".join(["%R", *(str(row.get(key, "")) for key in names)]) for row in rows)
    return "\r\n".join([*lines, "%E", ""]).encode("cp1252")


def gan_task(key, days, *children, start="2027-01-04", more=""):
    opening = f'<task id="{key}" name="t{key}" start="{start}" duration="{days}" {more}'
    return f"{opening}>{''.join(children)}</task>\n" if children else f"{opening}/>\n"


def depend(after, kind=2, lag=0, hardness="Strong"):
    return f'<depend id="{after}" type="{kind}" difference="{lag}" hardness="{hardness}"/>'


def ganttproject(*tasks, work=(), dates="", more=""):
    loads = "".join(f'<allocation task-id="{j}" resource-id="{k}" load="100.0"/>' for j, k in work)
    return f"""<?xml version="1.0" encoding="UTF-8"?><project name="Shed">
<calendars><day-types><default-week sun="1" mon="0" sat="1"/></day-types>{dates}</calendars>
<tasks><taskproperties></taskproperties>{"".join(tasks)}</tasks>
<resources><resource id="1" name="Ada"/></resources><allocations>{loads}</allocations>{more}
</project>""".encode()
