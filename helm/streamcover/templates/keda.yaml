{{- $scaling := .Values.autoscaling -}}
{{- if $scaling.keda.enabled }}
{{- $config := include "streamcover.config" . | fromYaml -}}
{{- $metadata := dict
  "bootstrapServers" (join "," $config.kafka.brokers)
  "consumerGroup" $config.applicationId
  "topic" $config.input.topic
  "lagThreshold" (int64 $scaling.lagPerMember | toString)
  "offsetResetPolicy" "earliest" -}}
{{- if and (hasKey $config.kafka "tls") (dig "kafka" "tls" "enabled" true $config) -}}
  {{- $_ := set $metadata "tls" "enable" -}}
{{- end -}}
{{- with $config.kafka.sasl -}}
  {{- $kedaNames := dict "plain" "plaintext" "scram-sha-256" "scram_sha256" "scram-sha-512" "scram_sha512" -}}
  {{- $_ := set $metadata "sasl" (get $kedaNames (lower .mechanism)) -}}
{{- end -}}
{{- $secrets := .Values.secrets -}}
{{- $references := list -}}
{{- range list
  (list "username" $secrets.sasl "usernameKey")
  (list "password" $secrets.sasl "passwordKey")
  (list "ca" $secrets.ca "certKey")
  (list "cert" $secrets.clientCertificate "certKey")
  (list "key" $secrets.clientCertificate "privateKeyKey") -}}
  {{- $secret := index . 1 -}}
  {{- if $secret.existingSecret -}}
    {{- $references = append $references (dict "parameter" (first .) "name" $secret.existingSecret "key" (get $secret (last .))) -}}
  {{- end -}}
{{- end }}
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
      {{- if $references }}
      authenticationRef:
        name: {{ include "streamcover.fullname" . }}
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  {{- include "streamcover.metadata" . | nindent 2 }}
spec:
  secretTargetRef:
    {{- toYaml $references | nindent 4 }}
      {{- end }}
{{- end }}
