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
