import { notBuilt } from '../../engine/base/errors.js';
import { reorganize } from '../../engine/products/reorg/index.js';
import { renderReorg } from '../render/reorg.js';
import type { Magic } from './magic.js';

export const magic: Magic = {
  help: {
    usage: '',
    summary: 'DB Reorg: writes areas afresh, in the same layout or a new one.',
    details: [
      'The first card is `PROCESS, OLDSUB=name, NEWSUB=name`, with `OLDDMCL=` and `NEWDMCL=` if you wish. Without them, the data goes from the layout that it is in to that of the running DMCL. The name of a schema serves as a subschema.',
      'Each `COPY, AREA=name` card names an area to reorganize. `PRIORITY=(record, CALC, DIRECT, (owner,member))` says who stays on a page that is too small for all, `PAGERESERVE=bytes` keeps room free of VIA records, and `TARGETROOT` splits a variable record sooner than let it overflow. `NOSWEEP, AREA=name` finds the pointers of a linked area by walking its sets.',
      'For other pages, run `ALTER AREA` and `GENERATE DMCL` in `%%sql` first. For another location mode, offset or index block, define a new version of the schema and name its subschema as `NEWSUB`.',
      'Data and the order of sets never change; db-keys do. A run that fails or is interrupted changes nothing.',
    ],
    example:
      '%%reorg\nPROCESS, OLDSUB=EMPSS01, NEWSUB=EMPSS01\nCOPY, AREA=EMP-DEMO-REGION, PRIORITY=((EMPLOYEE,EMPOSITION))',
  },
  words: 0,
  options: ['dbkeys'],
  run({ body, options }, notebook) {
    if (options.has('dbkeys')) throw notBuilt('The DBKEYS file', options.get('dbkeys')?.span);
    reorganize(notebook.cv, body, (result) => notebook.show(renderReorg(result)));
  },
};
