{{- $scaling := .Values.autoscaling -}}
{{- if $scaling.keda.enabled }}
{{- $config := include "streamcover.config" . | fromYaml -}}
{{- $signIn := include "streamcover.kedaSignIn" . | fromJson -}}
{{- $metadata := merge $signIn.metadata (dict
  "bootstrapServers" (join "," $config.kafka.brokers)
  "consumerGroup" $config.applicationId
  "topic" $config.input.topic
  "lagThreshold" (int64 $scaling.lagPerMember | toString)
  "offsetResetPolicy" "earliest") }}
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  {{- include "streamcover.metadata" . | nindent 2 }}
spec:
  scaleTargetRef:
    name: {{ include "streamcover.fullname" . }}
  minReplicaCount: {{ int $scaling.minReplicas }}
  maxReplicaCount: {{ int $scaling.maxReplicas }}
  {{- with $scaling.behavior }}
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        {{- toYaml . | nindent 8 }}
  {{- end }}
  triggers:
    - type: kafka
      metadata:
        {{- mergeOverwrite $metadata $scaling.keda.metadata | toYaml | nindent 8 }}
      {{- with $signIn.authentication }}
      authenticationRef:
        name: {{ include "streamcover.fullname" $ }}
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  {{- include "streamcover.metadata" $ | nindent 2 }}
spec:
  {{- toYaml . | nindent 2 }}
      {{- end }}
{{- with $signIn.settings }}
---
# Nothing here is secret, but a Secret is where every release of KEDA can read it.
apiVersion: v1
kind: Secret
metadata:
  name: {{ include "streamcover.fullname" $ }}-keda
  namespace: {{ $.Release.Namespace | quote }}
  labels:
    {{- include "streamcover.labels" $ | nindent 4 }}
data:
  {{- range $parameter, $value := . }}
  {{ $parameter }}: {{ b64enc $value | quote }}
  {{- end }}
{{- end }}
{{- end }}
