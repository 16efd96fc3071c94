/**
 * Files of every format version open whole. Each zip has a database, a backup and an archived journal as that version
 * wrote them, and `contents.json`: the records and sets that were in memory at the time. Never write one again.
 */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { strFromU8, unzipSync } from 'fflate';
import { FORMAT_VERSION } from '../../../../engine/storage/file/format.js';
import { TestNotebook } from '../../../support/notebook.js';
import { picture } from '../../products/bulk/oracle.js';

for (let version = 1; version <= FORMAT_VERSION; version++) {
  describe(`files of format version ${version}`, function () {
    this.timeout(20_000);

    async function opened() {
      const files = unzipSync(
        new Uint8Array(readFileSync(new URL(`version-${version}.zip`, import.meta.url))),
      );
      const notebook = new TestNotebook();
      for (const [path, bytes] of Object.entries(files)) notebook.files.set(path, bytes);
      await notebook.ok('%open shop.idms');
      return { notebook, contents: JSON.parse(strFromU8(files['contents.json'])) };
    }

    it('have every record, set, definition, status and named file', async () => {
      const { notebook, contents } = await opened();
      for (const schema of ['EMPSCHM', 'CLUB'])
        assert.deepEqual(picture(notebook.cv, schema), contents[schema]);
      await notebook.ok('%verify');
      assert.match(await notebook.ok('%%schema\nPUNCH SCHEMA CLUB.'), /DEPENDING ON ASSISTS/);
      assert.match(await notebook.fails('%load CLUB.TEAM more.csv'), /CLUB\.MAIN is in RETRIEVAL status/);
      await notebook.ok('%dcmt VARY AREA CLUB.MAIN UPDATE\n%load CLUB.TEAM more.csv');
      assert.match(await notebook.ok("SELECT TEAM_NAME FROM CLUB.TEAM WHERE TEAM_CODE = 'ZZZ'"), /Zoë/);
      const found = await notebook.ok('%%dmlo EMPSS01\nMOVE 23 TO EMP-ID-0415\nOBTAIN CALC EMPLOYEE');
      assert.match(found, /AAKER/);
    });

    it('are restored and rolled forward', async () => {
      const { notebook, contents } = await opened();
      await notebook.ok("RESTORE SEGMENT EMPDEMO FROM 'demo.bak';");
      assert.deepEqual(picture(notebook.cv, 'EMPSCHM'), contents.backedUp);
      await notebook.ok("ROLLFORWARD SEGMENT EMPDEMO FROM 'demo.jrnl';");
      assert.deepEqual(picture(notebook.cv, 'EMPSCHM'), contents.EMPSCHM);
    });
  });
}
