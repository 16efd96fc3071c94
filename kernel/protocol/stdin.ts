/** The stdin channel runs backwards: the kernel asks, and the client whose cell is running replies. */
import type { Message } from './codec.js';
import type { Sockets } from './sockets.js';

/** What a console replies when its user closes the input. */
const END_OF_FILE = '\x04';

export class Stdin {
  readonly #sockets: Sockets;
  #question: { readonly id: string; readonly answer: (text: string | undefined) => void } | undefined;

  constructor(sockets: Sockets) {
    this.#sockets = sockets;
  }

  /** Undefined if the client cannot be reached or has no more input. A new question replaces an old one. */
  ask(request: Message, prompt: string): Promise<string | undefined> {
    return new Promise((answer) => {
      const { header, delivered } = this.#sockets.ask(request, { prompt, password: false });
      this.#question = { id: header.msg_id, answer };
      void delivered.then((reached) => {
        if (!reached) answer(undefined);
      });
    });
  }

  async listen(): Promise<void> {
    for await (const { header, parent, content } of this.#sockets.receive('stdin')) {
      // Not every client names the question. One that does may be answering a cell that was interrupted.
      const late = parent.msg_type === 'input_request' && parent.msg_id !== this.#question?.id;
      if (header.msg_type !== 'input_reply' || typeof content.value !== 'string' || late) continue;
      this.#question?.answer(content.value === END_OF_FILE ? undefined : content.value);
    }
  }
}
