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
{{- $name := include "streamcover.fullname" . }}
{{- $hpa := dict }}
{{- with $scaling.behavior }}
{{- $_ := set $hpa "behavior" . }}
{{- end }}
{{- /* KEDA's own name for its HPA has a prefix, and may have 63 characters. */}}
{{- if gt (len $name) 54 }}
{{- $_ := set $hpa "name" (printf "keda-hpa-%s-%s" (trunc 45 $name | trimSuffix ".") (sha256sum $name | trunc 8)) }}
{{- end }}
{{- /* An HPA of this chart that lacks the annotation in hpa.yaml has to be handed over by name. */}}
{{- $former := (lookup "autoscaling/v2" "HorizontalPodAutoscaler" .Release.Namespace $name).metadata }}
{{- $handsOver := and $former (not $former.ownerReferences) (not (dig "annotations" "validations.keda.sh/hpa-ownership" "" $former)) }}
{{- if $handsOver }}
{{- $_ := set $hpa "name" $name }}
{{- end }}
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  {{- include "streamcover.metadata" . | nindent 2 }}
  {{- if $handsOver }}
  annotations:
    scaledobject.keda.sh/transfer-hpa-ownership: "true"
  {{- end }}
spec:
  scaleTargetRef:
    name: {{ include "streamcover.fullname" . }}
  minReplicaCount: {{ int $scaling.minReplicas }}
  maxReplicaCount: {{ int $scaling.maxReplicas }}
  {{- with $hpa }}
  advanced:
    horizontalPodAutoscalerConfig:
      {{- toYaml . | nindent 6 }}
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
