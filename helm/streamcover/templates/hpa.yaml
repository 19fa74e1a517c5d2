{{- $scaling := .Values.autoscaling -}}
{{- if $scaling.hpa.enabled }}
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  {{- include "streamcover.metadata" . | nindent 2 }}
  annotations:
    # On a switch to KEDA, the ScaledObject is created before this is deleted, and KEDA would refuse it.
    validations.keda.sh/hpa-ownership: "false"
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: {{ include "streamcover.fullname" . }}
  minReplicas: {{ int $scaling.minReplicas }}
  maxReplicas: {{ int $scaling.maxReplicas }}
  {{- with $scaling.behavior }}
  behavior:
    {{- toYaml . | nindent 4 }}
  {{- end }}
  metrics:
    {{- with $scaling.hpa.metrics }}
    {{- toYaml . | nindent 4 }}
    {{- else }}
    - type: Pods
      pods:
        metric:
          name: streamcover_input_lag_records
        target:
          type: AverageValue
          averageValue: {{ int64 $scaling.lagPerMember | quote }}
    {{- end }}
{{- end }}
