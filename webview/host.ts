import type { FeedMessage, PageMessage } from '../src/shared/messages';

/** How the user left the page. The editor keeps it across reloads. */
export type Preferences = Record<string, string | boolean | undefined>;

const editor = acquireVsCodeApi<Preferences>();

export function post(message: PageMessage | FeedMessage): void {
  editor.postMessage(message);
}

export function preference(name: string): Preferences[string] {
  return editor.getState()?.[name];
}

export function setPreference(name: string, value: string | boolean): void {
  editor.setState({ ...editor.getState(), [name]: value });
}
