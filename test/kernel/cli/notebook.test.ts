import assert from 'node:assert/strict';
import { differences } from '../../../kernel/cli/notebook/compare.js';
import { htmlPage } from '../../../kernel/cli/notebook/html-page.js';
import { OutputArea } from '../../../kernel/cli/notebook/output-area.js';
import { settingsFor } from '../../../kernel/cli/server-runner.js';

const stream = (text, name = 'stdout') => ({ output_type: 'stream', name, text });
const display = (data) => ({ output_type: 'display_data', data, metadata: {} });
const plain = (text) => display({ 'text/plain': text });

describe('an output area', () => {
  function outputsOf(...messages) {
    const area = new OutputArea();
    for (const [type, content] of messages) area.add(type, content);
    return area.outputs;
  }

  it('keeps no trace of a progress line, or of where a stream was cut', () => {
    const transient = { display_id: 'p' };
    const outputs = outputsOf(
      ['stream', stream('a')],
      ['display_data', { ...plain('50%'), transient }],
      ['update_display_data', { data: {}, transient }],
      ['stream', stream('b')],
      ['stream', stream('c', 'stderr')],
    );
    assert.deepEqual(outputs, [stream('ab'), stream('c', 'stderr')]);
  });

  it('clears at once, or at the next output', () => {
    const old = ['stream', stream('old')];
    assert.deepEqual(outputsOf(old, ['clear_output', { wait: false }]), []);
    assert.deepEqual(outputsOf(old, ['clear_output', { wait: true }]), [stream('old')]);
    assert.deepEqual(outputsOf(old, ['clear_output', { wait: true }], ['stream', stream('new')]), [
      stream('new'),
    ]);
  });
});

describe('comparing outputs', () => {
  it('ignores counts, metadata, and what a front end kept of a progress line', () => {
    const result = {
      output_type: 'execute_result',
      data: { 'text/plain': '1' },
      metadata: {},
      execution_count: 1,
    };
    const stored = [
      stream('a'),
      display({}),
      stream('b'),
      { ...result, execution_count: 9, metadata: { x: 1 } },
    ];
    assert.deepEqual(differences(stored, [stream('ab'), result]), []);
  });

  it('sees a difference in any form, in the kind, and in the number', () => {
    const rich = (html) => display({ 'text/plain': 'a', 'text/html': html });
    const first = (stored, fresh) => differences(stored, fresh)[0];
    assert.equal(
      first([rich('<b>')], [rich('<i>')]),
      'output 1 differs at line 1, column 2 of its text/html.',
    );
    assert.equal(first([rich('<b>')], [plain('a')]), 'output 1 has lost its text/html.');
    assert.equal(
      first([stream('a')], [stream('a', 'stderr')]),
      'output 1 was stored as stdout and is now stderr.',
    );
    assert.equal(first([], [plain('a')]), 'the number of outputs differs: 0 stored, 1 now.');
    assert.equal(differences([plain('a')], [plain('a\nb')])[1], 'stored: (no such line)');
  });

  const namesClock = (was, now) =>
    differences([plain(was)], [plain(now)])
      .join()
      .includes('%config clock=');

  it('names the clock when a date or a time is what differs', () => {
    for (const [was, now] of [
      ['REPORT NO. 01   01/31/25 PAGE 1', 'REPORT NO. 01   12/21/26 PAGE 1'],
      ['at 2025-01-31-09.00.00.000000', 'at 2026-12-21-11.38.18.120000'],
      ['2025-01-31T09:00:00Z', '2025-01-31T09:00:07Z'],
      ['TIME  9:00:00', 'TIME 11:38:18'],
      ['JANUARY 31, 2025', 'MAY 1, 2026'],
      ['DATE 25031 TIME 090000', 'DATE 26355 TIME 113818'],
    ]) {
      assert.ok(namesClock(was, now), was);
    }
  });

  it('does not blame the clock for a figure', () => {
    assert.ok(!namesClock('01/31/25 PAGE 1', '01/31/25 PAGE 2'));
    assert.ok(!namesClock('TOTAL 1,200.50', 'TOTAL 1,300.75'));
    assert.ok(!namesClock('A B', 'A  B'));
  });
});

describe('a notebook as a web page', () => {
  const page = (cell, title = 't') => htmlPage({ cells: [{ outputs: [], stored: {}, ...cell }] }, title);
  const markdown = (source, stored = {}) =>
    /markdown">\n(.*)<\/section>/s.exec(page({ type: 'markdown', source, stored }))[1];

  it('shows titles, sources, streams and errors as text', () => {
    const markup = '<img src=x onerror="alert(1)">';
    const error = { output_type: 'error', ename: 'E', evalue: '', traceback: [`\x1b[31m${markup}\x1b[0m`] };
    const html = page(
      { type: 'code', source: markup, outputs: [stream(markup), plain(markup), error] },
      markup,
    );
    assert.ok(!html.includes('<img'));
    assert.equal(html.split('&lt;img src=x onerror=&quot;alert(1)&quot;&gt;').length - 1, 5);
    assert.match(html, /<span class="ansi-red-fg">&lt;img/);
  });

  it('draws Markdown, with plain tags and pasted pictures', () => {
    assert.equal(markdown('# A *b*'), '<h1>A <em>b</em></h1>\n');
    assert.equal(
      markdown('<kbd>Tab</kbd> [x](https://a.example)'),
      '<p><kbd>Tab</kbd> <a href="https://a.example">x</a></p>\n',
    );
    const attachments = { 'p.png': { 'image/png': 'AAAA' } };
    assert.match(
      markdown('![p](attachment:p.png)', { attachments }),
      /<img src="data:image\/png;base64,AAAA" alt="p">/,
    );
  });

  it('lets no script, handler or script address through Markdown', () => {
    for (const source of [
      '<script>alert(1)</script>',
      'a <b onclick="alert(1)">b</b>',
      'a <code><img/src=x onerror=alert(1)></code>',
      '[a](javascript:alert(1))',
      '[a](javascript&colon;alert(1))',
      '[a](javascript&#58;alert(1))',
      '<javascript:alert(1)>',
    ]) {
      assert.doesNotMatch(markdown(source), /<(?!\/?(p|b|code)>)/, source);
    }
  });
});

describe("a server's address", () => {
  it('may be as the server prints it or as the browser shows it', () => {
    for (const [address, baseUrl] of [
      ['http://127.0.0.1:8888?token=t', 'http://127.0.0.1:8888/'],
      ['http://127.0.0.1:8888/lab/tree/tour.ipynb?token=t', 'http://127.0.0.1:8888/'],
      ['https://hub.example/user/lab/lab?token=t', 'https://hub.example/user/lab/'],
    ]) {
      const settings = settingsFor(address);
      assert.deepEqual([settings.baseUrl, settings.token], [baseUrl, 't']);
    }
  });
});
