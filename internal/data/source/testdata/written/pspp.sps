SET LOCALE='windows-1252'.
DATA LIST LIST(",") NOTABLE /income (F12.2) zone (F1.0) town (A10) day (SDATE10)
  a_name_of_more_than_eight_bytes (F3.0) open_ended (F4.0) region (A4) district (A12) people (F2.0).
BEGIN DATA.
1234.56,1,Cañete,2022/03/01,5,-1,ES61,north,1
-0.25,2,none,1959/12/31,-9,0,XX,refused,2
.,2,Lima,.,97,-500,ES61,unknown,3
1000000000.5,1,Lima,2022/03/01,99,7,ES30,south,4
0,.,007,2024/02/29,100,8,ES30,north,5
END DATA.
IF (town = "none") town = "".
STRING story (A3010).
DO IF people = 1 OR people = 4.
LOOP #i = 1 TO 300.
COMPUTE story = CONCAT(RTRIM(story), "0123456789").
END LOOP.
COMPUTE story = CONCAT(RTRIM(story), "é").
ELSE IF people = 3.
COMPUTE story = "short".
END IF.
VARIABLE LABELS income "Ingreso del año".
VALUE LABELS zone 1 "Río" 2 "Urban" /region "ES61" "Andalucía" /district "north" "The north".
MISSING VALUES a_name_of_more_than_eight_bytes (97 THRU 99, -9) open_ended (LO THRU -1) region ("XX") district ("refused", "unknown").
DOCUMENT Synthetic records.
WEIGHT BY people.
SAVE OUTFILE="pspp.sav" /COMPRESSED.
SAVE OUTFILE="pspp.zsav" /ZCOMPRESSED.
SAVE OUTFILE="pspp_plain.sav" /UNCOMPRESSED /DROP=story.
