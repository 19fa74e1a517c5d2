{{- $secrets := .Values.secrets -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "streamcover.metadata" . | nindent 2 }}
spec:
  {{- if not (or .Values.autoscaling.hpa.enabled .Values.autoscaling.keda.enabled) }}
  replicas: {{ int .Values.replicaCount }}
  {{- end }}
  # A new member restores before an old one leaves, so a refused configuration never takes the service down.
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
        checksum/config: {{ list (include "streamcover.config" .) .Values.files | toJson | sha256sum | quote }}
        {{- with .Values.podAnnotations }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
    spec:
      {{- include "streamcover.podSettings" . | nindent 6 }}
      serviceAccountName: {{ include "streamcover.serviceAccountName" . }}
      terminationGracePeriodSeconds: {{ int .Values.terminationGracePeriodSeconds }}
      {{- with .Values.affinity }}
      affinity:
        {{- toYaml . | nindent 8 }}
      {{- end }}
      topologySpreadConstraints:
        {{- with .Values.topologySpreadConstraints }}
        {{- toYaml . | nindent 8 }}
        {{- else }}
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "streamcover.memberLabels" . | nindent 14 }}
        {{- end }}
      {{- with .Values.initContainers }}
      initContainers:
        {{- toYaml . | nindent 8 }}
      {{- end }}
      containers:
        - name: streamcover
          image: {{ include "streamcover.image" . | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          workingDir: /app
          args: [run, --config, config/streamcover.yaml]
          terminationMessagePolicy: FallbackToLogsOnError
          {{- with include "streamcover.env" . | trim }}
          env:
            {{- . | nindent 12 }}
          {{- end }}
          {{- with .Values.extraEnvFrom }}
          envFrom:
            {{- toYaml . | nindent 12 }}
          {{- end }}
          ports:
            - name: http
              containerPort: {{ int .Values.config.http.port }}
          {{- range $probe, $path := dict "startup" "/healthz" "liveness" "/healthz" "readiness" "/readyz" }}
          {{ $probe }}Probe:
            {{- merge (dict "httpGet" (dict "path" $path "port" "http")) (get $.Values.probes $probe) | toYaml | nindent 12 }}
          {{- end }}
          resources:
            {{- toYaml .Values.resources | nindent 12 }}
          securityContext:
            {{- toYaml .Values.securityContext | nindent 12 }}
          volumeMounts:
            # Inside the package, where an objective's module can import 'streamcover'.
            - { name: config, mountPath: /app/config, readOnly: true }
            {{- if $secrets.ca.existingSecret }}
            - { name: ca, mountPath: /app/secrets/ca, readOnly: true }
            {{- end }}
            {{- if $secrets.clientCertificate.existingSecret }}
            - { name: client-certificate, mountPath: /app/secrets/client, readOnly: true }
            {{- end }}
            {{- with .Values.extraVolumeMounts }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
      volumes:
        - name: config
          configMap:
            name: {{ include "streamcover.fullname" . }}
        {{- if $secrets.ca.existingSecret }}
        - name: ca
          secret:
            secretName: {{ $secrets.ca.existingSecret | quote }}
            items:
              - { key: {{ $secrets.ca.certKey | quote }}, path: ca.crt }
        {{- end }}
        {{- if $secrets.clientCertificate.existingSecret }}
        - name: client-certificate
          secret:
            secretName: {{ $secrets.clientCertificate.existingSecret | quote }}
            items:
              - { key: {{ $secrets.clientCertificate.certKey | quote }}, path: tls.crt }
              - { key: {{ $secrets.clientCertificate.privateKeyKey | quote }}, path: tls.key }
        {{- end }}
        {{- with .Values.extraVolumes }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
