<?xml version="1.0" encoding="UTF-8"?>
<Project xmlns="http://schemas.microsoft.com/project"><StartDate>2027-01-04T08:00:00</StartDate><CalendarUID>1</CalendarUID><Calendars><Calendar><UID>1</UID><Name>Standard</Name><IsBaseCalendar>1</IsBaseCalendar><WeekDays><WeekDay><DayType>1</DayType><DayWorking>0</DayWorking><WorkingTimes><WorkingTime><FromTime>08:00:00</FromTime><ToTime>12:00:00</ToTime></WorkingTime>
<WorkingTime><FromTime>13:00:00</FromTime><ToTime>17:00:00</ToTime></WorkingTime>
</WorkingTimes>
</WeekDay>
<WeekDay><DayType>2</DayType><DayWorking>1</DayWorking><WorkingTimes><WorkingTime><FromTime>08:00:00</FromTime><ToTime>12:00:00</ToTime></WorkingTime>
<WorkingTime><FromTime>13:00:00</FromTime><ToTime>17:00:00</ToTime></WorkingTime>
</WorkingTimes>
</WeekDay>
<WeekDay><DayType>3</DayType><DayWorking>1</DayWorking><WorkingTimes><WorkingTime><FromTime>08:00:00</FromTime><ToTime>12:00:00</ToTime></WorkingTime>
<WorkingTime><FromTime>13:00:00</FromTime><ToTime>17:00:00</ToTime></WorkingTime>
</WorkingTimes>
</WeekDay>
<WeekDay><DayType>4</DayType><DayWorking>1</DayWorking><WorkingTimes><WorkingTime><FromTime>08:00:00</FromTime><ToTime>12:00:00</ToTime></WorkingTime>
<WorkingTime><FromTime>13:00:00</FromTime><ToTime>17:00:00</ToTime></WorkingTime>
</WorkingTimes>
</WeekDay>
<WeekDay><DayType>5</DayType><DayWorking>1</DayWorking><WorkingTimes><WorkingTime><FromTime>08:00:00</FromTime><ToTime>12:00:00</ToTime></WorkingTime>
<WorkingTime><FromTime>13:00:00</FromTime><ToTime>17:00:00</ToTime></WorkingTime>
</WorkingTimes>
</WeekDay>
<WeekDay><DayType>6</DayType><DayWorking>1</DayWorking><WorkingTimes><WorkingTime><FromTime>08:00:00</FromTime><ToTime>12:00:00</ToTime></WorkingTime>
<WorkingTime><FromTime>13:00:00</FromTime><ToTime>17:00:00</ToTime></WorkingTime>
</WorkingTimes>
</WeekDay>
<WeekDay><DayType>7</DayType><DayWorking>0</DayWorking><WorkingTimes><WorkingTime><FromTime>08:00:00</FromTime><ToTime>12:00:00</ToTime></WorkingTime>
<WorkingTime><FromTime>13:00:00</FromTime><ToTime>17:00:00</ToTime></WorkingTime>
</WorkingTimes>
</WeekDay>
</WeekDays>
<Exceptions></Exceptions>
</Calendar>
</Calendars>
<Tasks><!-- <Task><UID>2</UID></Task> --><Task><UID>1</UID><ID>1</ID><Name>t1</Name><OutlineLevel>1</OutlineLevel><Duration>PT8H0M0S</Duration><Start>2027-01-04T08:00:00</Start><Finish>2027-01-04T17:00:00</Finish></Task>
<Task><UID>2</UID><ID>2</ID><Name>=1+1 &lt;b&gt;&amp;amp; Zoë</Name><OutlineLevel>1</OutlineLevel><Duration>PT8H0M0S</Duration><Start>2027-01-04T08:00:00</Start><Finish>2027-01-04T17:00:00</Finish><ConstraintType>0</ConstraintType><Notes>n</Notes><Baseline><Start>2027-01-04T08:00:00</Start><Finish>2027-01-04T17:00:00</Finish></Baseline>
</Task>
<Task><UID>3</UID><ID>3</ID><Name>t3</Name><OutlineLevel>1</OutlineLevel><Duration>PT8H0M0S</Duration><Start>2027-01-05T08:00:00</Start><Finish>2027-01-05T17:00:00</Finish><PredecessorLink><PredecessorUID>1</PredecessorUID><Type>1</Type><LinkLag>0</LinkLag><LagFormat>7</LagFormat></PredecessorLink>
</Task>
</Tasks>
<Resources><Resource><UID>1</UID><Name>Ada</Name><MaxUnits>1</MaxUnits></Resource>
</Resources>
<Assignments><Assignment><UID>0</UID><TaskUID>1</TaskUID><ResourceUID>1</ResourceUID><Units>1</Units></Assignment>
<Assignment><UID>1</UID><TaskUID>2</TaskUID><ResourceUID>1</ResourceUID><Units>1</Units></Assignment>
</Assignments>
</Project>
