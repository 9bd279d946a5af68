import { isDeepStrictEqual } from "node:util";
import type { Application } from "../../kube/application-schema.js";
import { isActive, isFinal } from "../../kube/application-status.js";
import { nodes, pods, quotas } from "../../kube/kinds.js";
import { attemptOf, labels } from "../../kube/labels.js";
import type { Container, Node, Pod, Quota } from "../../kube/objects.js";
import type { Admitted } from "../admission.js";
import type { ClusterView } from "../cluster-view.js";
import { shuffleOf } from "../driver-objects.js";
import { ObjectCache } from "../object-cache.js";
import type { OperatorConfig } from "../operator-config.js";
import { driverPodSpec, executorPodSpec } from "../pod-specs.js";
import { judgeWaiting, type Waiting } from "../waiting-policy.js";
import { claimAmounts, holdsRoom, podAmounts } from "./amounts.js";
import { wishOf } from "./node-room.js";
import { planQueue, type Holding, type Needs, type Place, type Situation } from "./queue-policy.js";

/** Changes that come within this time are planned for together. A large cluster's plans are spaced out further. */
const GATHER_MS = 25;

/** Gathers what the queue's policy needs from the watches, and keeps its latest answers. */
export class AdmissionQueue {
  private readonly quotas = new ObjectCache<Quota>(() => "");
  private readonly nodes = new ObjectCache<Node>(() => "");
  private readonly otherPods = new ObjectCache<Pod>(() => "");
  private readonly needs = new WeakMap<Admitted, Needs>();
  private places = new Map<string, Place>();
  private timer: NodeJS.Timeout | undefined;
  private lastPlanMs: number = 0;

  constructor(
    private readonly view: ClusterView,
    private readonly config: OperatorConfig,
    private readonly waitingOf: (application: Application) => Waiting,
    private readonly onPlaceChanged: (uid: string) => void,
  ) {}

  private get seesNodes(): boolean {
    return this.config.namespaces.length === 0;
  }

  async start(): Promise<void> {
    const { view } = this;
    const others = { labelSelector: `!${labels.uid}`, fieldSelector: "status.phase!=Succeeded,status.phase!=Failed" };
    await Promise.all([
      view.watch(quotas, this.quotas),
      this.seesNodes && view.watch(nodes, this.nodes, { trim: trimNode }),
      this.seesNodes && view.watch(pods, this.otherPods, { ...others, trim: trimPod }),
    ]);
    for (const cache of [view.applications, view.pods, view.claims, this.quotas, this.nodes, this.otherPods]) {
      cache.onChange(() => this.places.size > 0 && this.planSoon());
    }
  }

  placeOf(uid: string): Place | undefined {
    if (!this.places.has(uid)) this.planSoon();
    return this.places.get(uid);
  }

  private planSoon(): void {
    this.timer ??= setTimeout(() => this.plan(), Math.max(GATHER_MS, 4 * this.lastPlanMs)).unref();
  }

  private plan(): void {
    const startedAt = performance.now();
    const before = this.places;
    const { situation, granted } = this.survey();
    this.places = planQueue(situation);
    for (const uid of granted) this.places.set(uid, "admitted");
    this.timer = undefined;
    this.lastPlanMs = performance.now() - startedAt;
    for (const [uid, place] of this.places) if (!isDeepStrictEqual(place, before.get(uid))) this.onPlaceChanged(uid);
  }

  /** One that was admitted by an earlier plan keeps its room, though the watch may not show its new status yet. */
  private survey(): { situation: Situation; granted: string[] } {
    const { view } = this;
    const situation: Situation = { candidates: [], promises: [], ours: [], existing: [], quotas: this.quotas.all() };
    const granted: string[] = [];
    const promised = new Set<Pod>();
    for (const application of view.applications.all()) {
      const { uid, name, namespace, creationTimestamp: createdAt, deletionTimestamp } = application.metadata;
      const phase = application.status?.phase;
      if (deletionTimestamp || isFinal(phase)) continue;
      const waiting = this.waitingOf(application);
      const { admission } = waiting;
      if ("refusal" in admission) continue;
      const needs = this.needsOf(admission);
      if (isActive(phase)) {
        situation.promises.push({ namespace, ...this.stillOwed(waiting, needs, promised) });
      } else if (judgeWaiting(waiting, Date.now())) {
        continue;
      } else if (this.places.get(uid) === "admitted") {
        granted.push(uid);
        situation.promises.push({ namespace, ...needs });
      } else {
        situation.candidates.push({
          uid,
          name,
          namespace,
          createdAt,
          priority: admission.spec.priority ?? 0,
          ...needs,
        });
      }
    }

    const ourPods = view.pods.all().filter(holdsRoom);
    const ourClaims = view.claims
      .all()
      .map(({ metadata: { namespace }, spec }) => ({ namespace, amounts: claimAmounts(spec) }));
    situation.existing = [...ourPods.map(holdingOf), ...ourClaims];
    situation.ours = [...ourPods.filter((pod) => !promised.has(pod)).map(holdingOf), ...ourClaims];
    if (this.seesNodes) situation.cluster = { nodes: this.nodes.all(), otherPods: this.otherPods.all().map(holdingOf) };
    return { situation, granted };
  }

  /** @param promised Gains the pods that exist, but have no node and so are still owed room on one. */
  private stillOwed({ application, pods: owned }: Waiting, needs: Needs, promised: Set<Pod>): Needs {
    const current = owned.filter((pod) => holdsRoom(pod) && attemptOf(pod) === (application.status?.attempt ?? 1));
    const owedPods = ["driver", "executor"].flatMap((role, index) => {
      const inRole = current.filter((pod) => pod.metadata.labels?.[labels.role] === role);
      if (inRole.some((pod) => pod.spec.nodeName)) return [];
      if (inRole.length > 0) promised.add(inRole[0]);
      return [needs.pods[index]];
    });
    return {
      pods: owedPods,
      claim: this.view.ownedBy(application, this.view.claims).length > 0 ? undefined : needs.claim,
    };
  }

  private needsOf(admitted: Admitted): Needs {
    const known = this.needs.get(admitted);
    if (known) return known;
    const { application, spec, sizing } = admitted;
    const recipe = { application, spec, config: this.config, runName: "" };
    const shuffle = shuffleOf(spec);
    const needs = {
      pods: [driverPodSpec(recipe, sizing.driver), executorPodSpec(recipe, sizing.executor)].map(wishOf),
      claim:
        shuffle.volume === "claim"
          ? claimAmounts({ ...shuffle, resources: { requests: { storage: shuffle.size } } })
          : undefined,
    };
    this.needs.set(admitted, needs);
    return needs;
  }
}

const holdings = new WeakMap<Pod, Holding>();

function holdingOf(pod: Pod): Holding {
  const holding = holdings.get(pod) ?? {
    namespace: pod.metadata.namespace,
    node: pod.spec.nodeName,
    amounts: podAmounts(pod.spec),
  };
  holdings.set(pod, holding);
  return holding;
}

function trimNode({ metadata, spec, status }: Node): Node {
  return { metadata: { ...metadata, annotations: undefined }, spec, status: { allocatable: status?.allocatable } };
}

/** A cluster has many pods that are not ours, and only their size matters. */
function trimPod({ metadata: { name, namespace, uid, resourceVersion, creationTimestamp }, spec }: Pod): Pod {
  const sized = ({ resources, restartPolicy }: Container): Container =>
    ({ resources, restartPolicy }) as unknown as Container;
  return {
    metadata: { name, namespace, uid, resourceVersion, creationTimestamp },
    spec: {
      nodeName: spec.nodeName,
      containers: spec.containers.map(sized),
      initContainers: spec.initContainers?.map(sized),
      volumes: [],
    },
  };
}
