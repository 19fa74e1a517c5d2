/** All that KEDA would know of the connection, with each reference followed. */
export function kedaOf({ one, find }) {
  const [{ metadata, authenticationRef }] = one('ScaledObject').spec.triggers;
  const { secretTargetRef = [], ...others } = find('TriggerAuthentication', authenticationRef?.name)?.spec ?? {};
  const read = ({ parameter, name, key }) => [parameter, atob(find('Secret', name).data[key])];
  const { bootstrapServers, consumerGroup, topic, lagThreshold, offsetResetPolicy, ...signIn } = metadata;
  return {
    trigger: [bootstrapServers, consumerGroup, topic, lagThreshold, offsetResetPolicy],
    signIn: { ...signIn, ...others, ...Object.fromEntries(secretTargetRef.map(read)) },
  };
}

/** What KEDA's admission webhook would hold against a ScaledObject, beside the HPAs of its Deployment. */
export function kedaObjections({ metadata, spec }, hpas) {
  const name = spec.advanced?.horizontalPodAutoscalerConfig?.name ?? `keda-hpa-${metadata.name}`;
  const takesOver = metadata.annotations?.['scaledobject.keda.sh/transfer-hpa-ownership'] === 'true';
  const rivals = hpas
    .map((hpa) => hpa.metadata)
    .filter(({ annotations }) => annotations?.['validations.keda.sh/hpa-ownership'] !== 'false')
    .filter((hpa) => !takesOver || hpa.name !== name);
  return [...[metadata.name, name].filter((one) => one.length > 63), ...rivals.map((hpa) => `managed by ${hpa.name}`)];
}
