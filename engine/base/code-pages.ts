/** The characters of code page 037, in byte order. */
export const CP037: string =
  '\x00\x01\x02\x03\x9c\x09\x86\x7f\x97\x8d\x8e\x0b\x0c\x0d\x0e\x0f' +
  '\x10\x11\x12\x13\x9d\x85\x08\x87\x18\x19\x92\x8f\x1c\x1d\x1e\x1f' +
  '\x80\x81\x82\x83\x84\x0a\x17\x1b\x88\x89\x8a\x8b\x8c\x05\x06\x07' +
  '\x90\x91\x16\x93\x94\x95\x96\x04\x98\x99\x9a\x9b\x14\x15\x9e\x1a' +
  ' \xa0âäàáãåçñ¢.<(+|' +
  '&éêëèíîïìß!$*);¬' +
  '-/ÂÄÀÁÃÅÇÑ¦,%_>?' +
  'øÉÊËÈÍÎÏÌ`:#@\'="' +
  'Øabcdefghi«»ðýþ±' +
  '°jklmnopqrªºæ¸Æ¤' +
  'µ~stuvwxyz¡¿ÐÝÞ®' +
  '^£¥·©§¶¼½¾[]¯¨´×' +
  '{ABCDEFGHI\xadôöòóõ' +
  '}JKLMNOPQR¹ûüùúÿ' +
  '\\÷STUVWXYZ²ÔÖÒÓÕ' +
  '0123456789³ÛÜÙÚ\x9f';

/** Where each code page differs from 037: two hex digits, then the character at that byte. */
export const DIFFERENCES: Readonly<Record<string, string>> = {
  '037': '',
  '273': '43{4AÄ4F!59~5AÜ5F^63[6Aö7C§A1ßB0¢B5@BA¬BB|C0äCC¦D0üDC}E0ÖEC\\FC]',
  '277': '47}4A#4F!5A¤5BÅ5F^67$6Aø70¦7BÆ7CØ80@9C{9E[9F]A1üB0¢BA¬BB|C0æD0åDC~',
  '278': '43{47}4A§4F!51`5A¤5BÅ5F^63#67$6Aö79é7BÄ7CÖ9F]A1üB0¢B5[BA¬BB|C0äCC¦D0åDC~EC@',
  '280': '44{48\\4A°4F!51]54}58~5Aé5F^6Aò79ù7B£7C§90[A1ìB0¢B1#B5@BA¬BB|C0àCD¦D0èDD`E0ç',
  '284': '49¦4A[5A]69#6Añ7BÑA1¨B0¢BA^BB!BD~',
  '285': '4A$5B£A1‾B0¢B1[BA^BC~',
  '297': '44@48\\4A°4F!51{54}5A§5F^6Aù79µ7B£7Cà90[A0`A1¨B0¢B1#B5]BA¬BB|BD~C0éD0èDD¦E0ç',
  '500': '4A[4F!5A]5F^B0¢BA¬BB|',
  '871': '4Aþ4F!5AÆ5FÖ79ð7CÐ8C`8E{9C}9E]A1öAC@AE[B0¢BA¬BB|BE\\C0ÞCC~D0æE0´EC^',
  '1047': '5F^AD[B0¬BAÝBB¨BD]',
  '1140': '9F€',
  '1141': '43{4AÄ4F!59~5AÜ5F^63[6Aö7C§9F€A1ßB0¢B5@BA¬BB|C0äCC¦D0üDC}E0ÖEC\\FC]',
  '1142': '47}4A#4F!5A€5BÅ5F^67$6Aø70¦7BÆ7CØ80@9C{9E[9F]A1üB0¢BA¬BB|C0æD0åDC~',
  '1143': '43{47}4A§4F!51`5A€5BÅ5F^63#67$6Aö71\\79é7BÄ7CÖ9F]A1üB0¢B5[BA¬BB|C0äCC¦D0åDC~E0ÉEC@',
  '1144': '44{48\\4A°4F!51]54}58~5Aé5F^6Aò79ù7B£7C§90[9F€A1ìB0¢B1#B5@BA¬BB|C0àCD¦D0èDD`E0ç',
  '1145': '49¦4A[5A]69#6Añ7BÑ9F€A1¨B0¢BA^BB!BD~',
  '1146': '4A$5B£9F€A1¯B0¢B1[BA^BC~',
  '1147': '44@48\\4A°4F!51{54}5A§5F^6Aù79µ7B£7Cà90[9F€A0`A1¨B0¢B1#B5]BA¬BB|BD~C0éD0èDD¦E0ç',
  '1148': '4A[4F!5A]5F^9F€B0¢BA¬BB|',
  '1149': '4AÞ4F!5AÆ5FÖ79ð7CÐ8C`8E{9C}9E]9F€A1öAC@AE[B0¢BA¬BB|BE\\C0þCC~D0æE0´EC^',
};
