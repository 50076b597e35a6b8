// Sends a search's results to the programs on the user's computer, by SAMP's Web Profile.
// Nothing is asked of the hub until the button is pressed.
"use strict";

/** The address that the Web Profile gives every hub. */
const hub = "http://localhost:21012/";
const loadTable = "table.load.votable";
const secondsToLoad = "120";

/** @typedef {string | SampValue[] | {[name: string]: SampValue}} SampValue */

/**
 * Writes a value in XML-RPC. Only strings and maps are ever sent.
 * @param {SampValue} value
 * @returns {string}
 */
function encode(value) {
  if (typeof value === "string") {
    return `<value><string>${value.replace(/[&<>]/g, (c) => `&#${c.charCodeAt(0)};`)}</string></value>`;
  }
  const members = Object.entries(value).map(([name, each]) => `<member><name>${name}</name>${encode(each)}</member>`);
  return `<value><struct>${members.join("")}</struct></value>`;
}

/**
 * Reads a value element of XML-RPC.
 * @param {Element} value
 * @returns {any}
 */
function decode(value) {
  const typed = value.firstElementChild;
  if (typed?.tagName === "array") {
    return [...typed.querySelectorAll(":scope > data > value")].map(decode);
  }
  if (typed?.tagName === "struct") {
    return Object.fromEntries([...typed.children].map((member) => [
      member.querySelector(":scope > name").textContent,
      decode(member.querySelector(":scope > value")),
    ]));
  }
  return (typed ?? value).textContent;
}

/**
 * Calls a method of the hub. An error's message is meant for the user.
 * @param {string} method
 * @param {...SampValue} values
 * @returns {Promise<any>}
 */
async function call(method, ...values) {
  const params = values.map((value) => `<param>${encode(value)}</param>`).join("");
  const body = `<?xml version="1.0"?><methodCall><methodName>samp.webhub.${method}</methodName>` +
    `<params>${params}</params></methodCall>`;
  const response = await fetch(hub, { method: "POST", headers: { "Content-Type": "text/xml" }, body }).catch(() => {
    throw new Error("No SAMP hub is running on this computer, or the browser may not reach it. " +
      "Start TOPCAT or Aladin, then press the button again.");
  });
  const reply = new DOMParser().parseFromString(await response.text(), "text/xml");
  const value = reply.querySelector("methodResponse value");
  if (!value) {
    throw new Error(`The program at ${hub} did not answer as a SAMP hub.`);
  }
  if (reply.querySelector("methodResponse > fault")) {
    throw new Error(`The SAMP hub refused: ${decode(value).faultString}`);
  }
  return decode(value);
}

/**
 * Has one program load the table, and tells how that went.
 * @param {string} key
 * @param {string} client
 * @param {string} url
 * @returns {Promise<string>}
 */
async function sendTo(key, client, url) {
  const name = (await call("getMetadata", key, client))["samp.name"] ?? client;
  const message = { "samp.mtype": loadTable, "samp.params": { url, name: document.title } };
  try {
    const answer = await call("callAndWait", key, client, message, secondsToLoad);
    if (answer["samp.status"] !== "samp.error") {
      return `Sent to ${name}.`;
    }
    return `${name} could not load the table: ${answer["samp.error"]?.["samp.errortxt"] ?? "it gave no cause"}.`;
  } catch (error) {
    return `${name} did not answer. ${error.message}`;
  }
}

/**
 * Registers with the hub for as long as it takes to send the table to all that take one.
 * @param {string} url
 * @returns {Promise<string>}
 */
async function send(url) {
  const identity = { "samp.name": "pds3stac" };
  const key = (await call("register", identity))["samp.private-key"];
  try {
    await call("declareMetadata", key, identity);
    const clients = Object.keys(await call("getSubscribedClients", key, loadTable));
    if (clients.length === 0) {
      return "A SAMP hub is running, but no program on it takes tables. Start TOPCAT or Aladin.";
    }
    const outcomes = await Promise.all(clients.map((client) => sendTo(key, client, url)));
    return outcomes.join(" ");
  } finally {
    await call("unregister", key).catch(() => {}); // The outcome stands even if the hub has gone since.
  }
}

const sampButton = /** @type {HTMLButtonElement | null} */ (document.getElementById("samp"));
if (sampButton) {
  const status = document.getElementById("samp-status");
  sampButton.hidden = false;
  sampButton.addEventListener("click", async () => {
    sampButton.disabled = true;
    status.textContent = "Asking the SAMP hub. It may want your consent in a window of its own.";
    status.textContent = await send(sampButton.dataset.table).catch((error) => error.message);
    sampButton.disabled = false;
  });
}
