import { randomUUID } from "node:crypto";
import {
  ListTasksRequest,
  SendMessageRequest,
  StreamResponse,
  Task,
  TaskPushNotificationConfig,
} from "@a2a-js/sdk";
import * as current from "@a2a-js/sdk/client";
import * as legacy from "a2a-sdk-0.3/client";

// Both official clients behind one interface. Requests are written, and replies are read, as 0.3 spells them.

function connect({ ClientFactory, JsonRpcTransportFactory, RestTransportFactory }, url, binding, headers) {
  const fetchImpl = (address, init) =>
    fetch(address, { ...init, headers: { ...Object.fromEntries(new Headers(init?.headers)), ...headers } });
  const Factory = binding === "JSONRPC" ? JsonRpcTransportFactory : RestTransportFactory;
  return new ClientFactory({ transports: [new Factory({ fetchImpl })] }).createFromUrl(url);
}

const toMessage = (input, fields) => ({
  kind: "message",
  messageId: randomUUID(),
  role: "user",
  parts: typeof input === "string" ? [{ kind: "text", text: input }] : input,
  ...fields,
});

async function legacyClient(url, binding, headers = {}) {
  const client = await connect(legacy, url, binding, headers);
  return {
    send: (input, fields = {}, blocking = true) =>
      client.sendMessage({ message: toMessage(input, fields), configuration: { blocking } }),
    stream: (input, fields = {}) => client.sendMessageStream({ message: toMessage(input, fields) }),
    get: (id, historyLength = undefined) => client.getTask({ id, historyLength }),
    cancel: (id) => client.cancelTask({ id }),
    resubscribe: (id) => client.resubscribeTask({ id }),
    setPushConfig: (taskId, pushNotificationConfig) =>
      client.setTaskPushNotificationConfig({ taskId, pushNotificationConfig }),
    deletePushConfig: (id, pushNotificationConfigId) =>
      client.deleteTaskPushNotificationConfig({ id, pushNotificationConfigId }),
    listPushConfigs: async (id) =>
      (await client.transport.listTaskPushNotificationConfig({ id })).map(
        (found) => found.pushNotificationConfig,
      ),
  };
}

async function currentClient(url, binding, headers = {}) {
  const client = await connect(current, url, binding, headers);
  const toPart = ({ text, data, file }) =>
    file ? { raw: file.bytes, url: file.uri, mediaType: file.mimeType } : { text, data };
  const toRequest = (input, fields, blocking) => {
    const message = toMessage(input, fields);
    return SendMessageRequest.fromJSON({
      message: { ...message, role: "ROLE_USER", parts: message.parts.map(toPart) },
      configuration: { returnImmediately: !blocking },
    });
  };
  const respell = (json) =>
    JSON.parse(JSON.stringify(json), (key, value) =>
      key === "state" || key === "role"
        ? value
            .replace(/^(TASK_STATE|ROLE)_/, "")
            .replace("_", "-")
            .toLowerCase()
        : value,
    );
  const task = async (reply) => ({ kind: "task", ...respell(Task.toJSON(await reply)) });
  async function* events(stream) {
    for await (const event of stream) {
      const [[kind, value]] = Object.entries(respell(StreamResponse.toJSON(event)));
      yield { kind: kind.replace("Update", "-update"), ...value };
    }
  }
  return {
    send: (input, fields = {}, blocking = true) =>
      task(client.sendMessage(toRequest(input, fields, blocking))),
    stream: (input, fields = {}) => events(client.sendMessageStream(toRequest(input, fields, true))),
    get: (id, historyLength = undefined) => task(client.getTask({ id, historyLength })),
    cancel: (id) => task(client.cancelTask({ id })),
    resubscribe: (id) => events(client.resubscribeTask({ id })),
    list: (filter) => client.listTasks(ListTasksRequest.fromJSON(filter)),
    setPushConfig: (taskId, config) =>
      client.createTaskPushNotificationConfig(TaskPushNotificationConfig.fromJSON({ taskId, ...config })),
    deletePushConfig: (taskId, id) => client.deleteTaskPushNotificationConfig({ taskId, id }),
    listPushConfigs: async (taskId) => {
      const options = { serviceParameters: { "A2A-Version": "1.0" } };
      return (await client.transport.listTaskPushNotificationConfig({ taskId }, options)).configs;
    },
  };
}

export const CLIENTS = ["JSONRPC", "HTTP+JSON"].flatMap((binding) => [
  { version: "1.0", binding, connect: (url, headers) => currentClient(url, binding, headers) },
  { version: "0.3", binding, connect: (url, headers) => legacyClient(url, binding, headers) },
]);

/** The answer as a client assembles it from a stream. */
export function assemble(events) {
  let text = "";
  for (const { artifacts, artifact = artifacts?.[0], append } of events) {
    if (artifact) text = (append ? text : "") + artifact.parts.map((part) => part.text ?? "").join("");
  }
  return text;
}
