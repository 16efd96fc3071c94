/** The schema and the files that the load benchmark reads. Members come in no order of their owners. */
import { closeSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../engine/base/random.js';

export const SCHEMA = `%%schema
ADD SCHEMA NAME IS SHOP.
ADD AREA NAME IS SALES.
ADD RECORD NAME IS CUSTOMER LOCATION MODE IS CALC USING CUST-ID DUPLICATES ARE NOT ALLOWED WITHIN AREA SALES.
  02 CUST-ID PIC 9(8).
  02 CUST-NAME PIC X(24).
  02 CITY PIC X(12).
ADD RECORD NAME IS SALE LOCATION MODE IS VIA CUST-SALE SET WITHIN AREA SALES.
  02 SALE-ID PIC 9(9).
  02 SALE-DAY PIC 9(8).
  02 PRODUCT PIC X(12).
  02 QUANTITY PIC S9(4) COMP.
  02 AMOUNT PIC S9(7)V99 COMP-3.
ADD SET NAME IS CUST-SALE ORDER IS LAST MODE IS CHAIN LINKED TO PRIOR
  OWNER IS CUSTOMER MEMBER IS SALE LINKED TO OWNER MANDATORY AUTOMATIC.
VALIDATE.`;

const CITIES = ['LEEDS', 'PORTO', 'GRAZ', 'MALMO', 'TURIN', 'GHENT'];
const PRODUCTS = ['KETTLE', 'LADDER', 'GARDEN HOSE', 'LAMP', 'DOORMAT', 'TOASTER'];

function write(path: string, header: string, count: number, line: (n: number) => string) {
  const file = openSync(path, 'w');
  let text = `${header}\n`;
  for (let n = 1; n <= count; n++) {
    text += `${line(n)}\n`;
    if (text.length < 1 << 20 && n < count) continue;
    writeSync(file, text);
    text = '';
  }
  closeSync(file);
}

/** Writes customers.csv and sales.csv, with ten sales to a customer. */
export function writeFiles(folder: string, members: number) {
  const random = new Random(1);
  const owners = members / 10;
  write(
    join(folder, 'customers.csv'),
    'cust_id,cust_name,city',
    owners,
    (n) => `${n},CUSTOMER ${n},${random.pick(CITIES)}`,
  );
  write(join(folder, 'sales.csv'), 'sale_id,sale_day,product,quantity,amount,cust_sale', members, (n) => {
    const day = 20240000 + random.between(1, 12) * 100 + random.between(1, 28);
    const amount = (random.between(100, 999_999) / 100).toFixed(2);
    return [n, day, random.pick(PRODUCTS), random.between(1, 99), amount, random.between(1, owners)].join();
  });
}
