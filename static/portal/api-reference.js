const reference = document.getElementById("reference");

SwaggerUIBundle({
  domNode: reference,
  url: reference.dataset.schema,
  docExpansion: "none",
  defaultModelsExpandDepth: -1,
  filter: true,
  // Otherwise it sends the schema's address to a service outside.
  validatorUrl: null,
  requestInterceptor(request) {
    if (request.method === "POST" && !request.headers.Authorization) {
      request.headers["X-CSRFToken"] = reference.dataset.csrf;
    }
    return request;
  },
});
