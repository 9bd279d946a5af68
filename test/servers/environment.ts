export function fromEnvironment(name, meaning) {
  if (process.env[name]) return process.env[name];
  throw new Error(`Set ${name} to ${meaning}.`);
}

export const python = () => fromEnvironment("PYTHON", "a Python that has test/servers/requirements.txt installed");

export const jarsFolder = () => fromEnvironment("FIRESTEEL_JARS", "a folder with the jars of test/servers/jars.txt");
