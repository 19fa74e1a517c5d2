{{- $size := include "streamcover.replicas" . | fromYaml -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "streamcover.metadata" . | nindent 2 }}
  annotations:
    streamcover/replicas: {{ $size.asked | quote }}
spec:
  {{- if hasKey $size "replicas" }}
  replicas: {{ int $size.replicas }}
  {{- end }}
  # An old member leaves only once a new one has stayed ready, so a refused configuration never takes the service down.
  minReadySeconds: {{ int .Values.minReadySeconds }}
  strategy:
    type: RollingUpdate
    rollingUpdate:
      maxSurge: 1
      maxUnavailable: 0
  selector:
    matchLabels:
      {{- include "streamcover.memberLabels" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- merge (include "streamcover.memberLabels" . | fromYaml) .Values.podLabels | toYaml | nindent 8 }}
      annotations:
        checksum/config: {{ include "streamcover.checksum" . | quote }}
        {{- with .Values.podAnnotations }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
    spec:
      terminationGracePeriodSeconds: {{ int .Values.terminationGracePeriodSeconds }}
      {{- with .Values.affinity }}
      affinity:
        {{- toYaml . | nindent 8 }}
      {{- end }}
      topologySpreadConstraints:
        {{- $overNodes := dict "maxSkew" 1 "topologyKey" "kubernetes.io/hostname" "whenUnsatisfiable" "ScheduleAnyway" }}
        {{- $members := dict "matchLabels" (include "streamcover.memberLabels" . | fromYaml) }}
        {{- range .Values.topologySpreadConstraints | default (list $overNodes) }}
        - {{ set (deepCopy .) "labelSelector" (.labelSelector | default $members) | toJson }}
        {{- end }}
      {{- include "streamcover.pod" . | nindent 6 }}
          args: [run, --config, config/streamcover.yaml]
          ports:
            - name: http
              containerPort: {{ int .Values.config.http.port }}
          {{- range $probe, $path := dict "startup" "/healthz" "liveness" "/healthz" "readiness" "/readyz" }}
          {{ $probe }}Probe:
            {{- merge (dict "httpGet" (dict "path" $path "port" "http")) (get $.Values.probes $probe) | toYaml | nindent 12 }}
          {{- end }}
