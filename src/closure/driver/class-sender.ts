import { FiresteelError, PermanentError } from "../../config/errors.js";
import type { PrivateState } from "../../records/class-table.js";
import { type AnyFunction, ownerOf } from "../builders.js";
import { type ClassSender, type SetUp } from "../class-registry.js";
import { exportPathOf, indexLoadedModules } from "../export-index.js";
import { isInstalled, packageNameOf } from "../installation.js";
import { type ClassState, type ShippedClass, type StandIn, travelsAs } from "../travel.js";
import { classIdOf } from "./describe-class.js";
import { PackageSetUps } from "./package-set-ups.js";
import { writeParcel, type Written } from "./parcel-writer.js";
import { privateStateOnDriver } from "./private-fields.js";
import { originOf, parsedSourceOf, referenceTo } from "./provenance.js";

/** Keeps a copy of each class that travels by value, for stages whose records need it though no closure names it. */
export class DriverClasses implements ClassSender {
  private readonly copies: Map<object, Omit<ClassState, "isNamed">> = new Map();
  /** Used again since they were copied, so the variables that they capture may have moved on. */
  private readonly stale: Set<object> = new Set();
  private readonly moments: WeakMap<object, object> = new WeakMap();
  private readonly packageSetUps: PackageSetUps = new PackageSetUps();
  private readonly packagesOfRecords: Set<string> = new Set();
  private readonly packagesOfTasks: Set<string> = new Set();
  private readonly exported: WeakMap<object, string> = new WeakMap();

  nameOf(prototype: object): string {
    const type = ownerOf(prototype);
    if (type && this.copies.has(type)) {
      this.stale.add(type);
      return classIdOf(type);
    }
    const known = this.exported.get(prototype);
    if (known) return known;
    indexLoadedModules();
    const path = (!type || referenceTo(type)) && exportPathOf(prototype);
    if (path) {
      const name = isInstalled(path[0]) && packageNameOf(path[0]);
      if (name) this.packagesOfRecords.add(name);
      this.exported.set(prototype, JSON.stringify(path));
      return JSON.stringify(path);
    }
    if (type) this.copy(type);
    if (type && this.copies.has(type)) return classIdOf(type);
    throw new PermanentError(
      "CLASS_NOT_SERIALIZABLE",
      "Its prototype belongs to no class. Make it with `class`, or map the record to plain data.",
    );
  }

  /**
   * Copies the classes that a closure may use, and finds what was done to its packages.
   *
   * @param moment Shared by captures between which none of the user's code runs.
   */
  note(
    { classes, packages, userCode }: Written,
    site: string,
    moment: object,
  ): { states: ClassState[]; warnings: string[] } {
    // A package's inner classes come along with its objects by the dozen, and are next to never records.
    const named = new Set(classes.filter((type) => originOf(type) !== "package"));
    const texts = userCode.map(({ text }) => text);
    const functions = userCode.filter(({ isClass }) => !isClass).map(({ text }) => text);
    const implied = [...this.copies.keys()].filter((type) => !named.has(type) && seemsUsedBy(functions, type));
    const states = [...named, ...implied].flatMap((type) => {
      if (this.moments.get(type) !== moment) this.refresh(type);
      this.moments.set(type, moment);
      const copy = this.copies.get(type);
      return copy ? [{ ...copy, isNamed: named.has(type) }] : [];
    });
    const used = new Set([...packages, ...this.packagesOfRecords]);
    for (const name of packages) this.packagesOfTasks.add(name);
    if (this.packagesOfTasks.size + used.size === 0) return { states, warnings: [] };
    // An earlier function's package may be in this one's records, so its later set-ups count too.
    this.packageSetUps.update(this.packagesOfTasks, [], "");
    return { states, warnings: this.packageSetUps.update(used, texts, site) };
  }

  privateStateOf(prototype: object, classes: AnyFunction[]): PrivateState {
    return privateStateOnDriver(prototype, classes);
  }

  shipped(): ShippedClass[] {
    for (const type of this.stale) this.refresh(type);
    return Array.from(this.copies.values(), ({ shipped }) => shipped);
  }

  setUps(): SetUp[] {
    return [...this.packageSetUps.repeated];
  }

  attachments(settled: ClassState[]): object[] {
    return [...this.copies.values(), ...settled].flatMap(({ attachments }) => attachments).filter(canStillTravel);
  }

  private refresh(type: object): void {
    this.stale.delete(type);
    try {
      this.copy(type);
    } catch (error) {
      // It now captures something that cannot travel. That fails a closure that uses it, and no other job.
      if (!(error instanceof FiresteelError)) throw error;
    }
  }

  private copy(type: object): void {
    const place = parsedSourceOf(type)?.place ?? "a record";
    const { bytes, classes, attachments, packages } = writeParcel(type, place);
    const last = this.copies.get(type)?.shipped;
    if (last && Buffer.compare(last.bytes, bytes) === 0) return;
    if (!classes.includes(type)) return;
    const version = (last?.version ?? 0) + 1;
    const shipped = { id: classIdOf(type as AnyFunction), version, bytes, perTask: attachments.length > 0 };
    this.copies.set(type, { shipped, attachments, place });
    for (const name of packages) this.packagesOfRecords.add(name);
  }
}

/** A function can reach a class through its records alone, by calling a method or reading a getter. */
function seemsUsedBy(texts: string[], type: object): boolean {
  const members = Object.getOwnPropertyNames((type as AnyFunction).prototype).filter((name) => name !== "constructor");
  return texts.some((text) => text.match(/(?<=\.)[\w$]+/g)?.some((name) => members.includes(name)));
}

/** A class outlives the jobs that use it, so a destroyed broadcast of its own must not fail the later ones. */
function canStillTravel(attachment: object): boolean {
  try {
    (attachment as { [travelsAs](): StandIn })[travelsAs]();
    return true;
  } catch {
    return false;
  }
}
