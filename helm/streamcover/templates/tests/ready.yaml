apiVersion: v1
kind: Pod
metadata:
  name: {{ include "streamcover.fullname" . | trunc 58 | trimSuffix "-" }}-test
  namespace: {{ .Release.Namespace | quote }}
  labels:
    {{- include "streamcover.labels" . | nindent 4 }}
    app.kubernetes.io/component: test
  annotations:
    helm.sh/hook: test
    helm.sh/hook-delete-policy: before-hook-creation
spec:
  {{- include "streamcover.podSettings" . | nindent 2 }}
  restartPolicy: Never
  containers:
    - name: ready
      image: {{ include "streamcover.image" . | quote }}
      imagePullPolicy: {{ .Values.image.pullPolicy }}
      env:
        - name: SERVICE_URL
          value: http://{{ include "streamcover.fullname" . }}:{{ int .Values.service.port }}
      command:
        - node
        - --input-type=module
        - --eval
        - |
          for (const path of ['/healthz', '/readyz', '/metrics']) {
            const { ok, status } = await fetch(process.env.SERVICE_URL + path, { signal: AbortSignal.timeout(10000) });
            console.log(path, status);
            if (!ok) process.exit(1);
          }
      resources:
        requests: { cpu: 50m, memory: 64Mi }
        limits: { memory: 256Mi }
      securityContext:
        {{- toYaml .Values.securityContext | nindent 8 }}
