     ADD                                                                00000100
     SCHEMA NAME IS FERRIES VERSION IS 1                                00000200
         SCHEMA DESCRIPTION IS 'ISLAND FERRY SAILINGS'                  00000300
         .                                                              00000400
     ADD                                                                00000500
     AREA NAME IS FERRY-AREA                                            00000600
         .                                                              00000700
     ADD                                                                00000800
     RECORD NAME IS VESSEL                                              00000900
         SHARE STRUCTURE OF RECORD VESSEL VERSION 1                     00001000
         RECORD ID IS 210                                               00001100
         LOCATION MODE IS CALC USING ( VESSEL-NO-0210 )                 00001200
             DUPLICATES ARE NOT ALLOWED                                 00001300
         WITHIN AREA FERRY-AREA                                         00001400
         .                                                              00001500
*+   02  VESSEL-NO-0210       PICTURE IS 9(3) .                         00001600
*+   02  VESSEL-NAME-0210     PICTURE IS X(16) .                        00001700
*+   02  SEATS-0210           PICTURE IS S9(4) USAGE IS COMP .          00001800
*+   02  YEAR-BUILT-0210      PICTURE IS 9(4) .                         00001900
     ADD                                                                00002000
     RECORD NAME IS ROUTE                                               00002100
         SHARE STRUCTURE OF RECORD ROUTE VERSION 1                      00002200
         RECORD ID IS 220                                               00002300
         LOCATION MODE IS CALC USING ( ROUTE-CODE-0220 )                00002400
             DUPLICATES ARE NOT ALLOWED                                 00002500
         WITHIN AREA FERRY-AREA                                         00002600
         .                                                              00002700
*+   02  ROUTE-CODE-0220      PICTURE IS X(3) .                         00002800
*+   02  DESTINATION-0220     PICTURE IS X(15) .                        00002900
*+   02  FARE-0220            PICTURE IS S9(3)V99 USAGE IS COMP-3 .     00003000
     ADD                                                                00003100
     RECORD NAME IS SAILING                                             00003200
         SHARE STRUCTURE OF RECORD SAILING VERSION 1                    00003300
         RECORD ID IS 230                                               00003400
         LOCATION MODE IS VIA ROUTE-SAILING SET                         00003500
         WITHIN AREA FERRY-AREA                                         00003600
         .                                                              00003700
*+   02  SAILED-0230 .                                                  00003800
*+       03  SAILED-YEAR-0230     PICTURE IS 9(4) .                     00003900
*+       03  SAILED-MONTH-0230    PICTURE IS 9(2) .                     00004000
*+       03  SAILED-DAY-0230      PICTURE IS 9(2) .                     00004100
*+   02  PASSENGERS-0230      PICTURE IS S9(3) USAGE IS COMP-3 .        00004200
*+   02  TAKINGS-0230         PICTURE IS S9(5)V99 USAGE IS COMP-3 .     00004300
     ADD                                                                00004400
     SET NAME IS ROUTE-SAILING                                          00004500
         ORDER IS SORTED                                                00004600
         MODE IS CHAIN LINKED TO PRIOR                                  00004700
         OWNER IS ROUTE                                                 00004800
         MEMBER IS SAILING                                              00004900
             LINKED TO OWNER                                            00005000
             MANDATORY AUTOMATIC                                        00005100
             KEY IS ( SAILED-0230 ASCENDING )                           00005200
                 DUPLICATES ARE LAST                                    00005300
         .                                                              00005400
     ADD                                                                00005500
     SET NAME IS VESSEL-SAILING                                         00005600
         ORDER IS LAST                                                  00005700
         MODE IS CHAIN LINKED TO PRIOR                                  00005800
         OWNER IS VESSEL                                                00005900
         MEMBER IS SAILING                                              00006000
             LINKED TO OWNER                                            00006100
             OPTIONAL AUTOMATIC                                         00006200
         .                                                              00006300
     VALIDATE                                                           00006400
         .                                                              00006500
